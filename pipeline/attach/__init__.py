"""Stage 3: settles the hub and the demands, and joins the communities to the roads."""
