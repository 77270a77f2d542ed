"""The cheapest tree that joins some nodes, and a bound under its cost: the Steiner tree problem in graphs."""
