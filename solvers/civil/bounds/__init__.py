"""Proven lower bounds on the cost of a network design."""
