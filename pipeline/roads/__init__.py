"""Stage 2: measures, repairs and prices the roads and the fibre to lease."""
