"""Regenerators and core nodes on a network that exists already."""
