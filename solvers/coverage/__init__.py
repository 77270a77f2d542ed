"""Who is served, and how: the prize-collecting Steiner tree, with several ways to serve each town."""
