"""Reads OpenStreetMap data in each of its forms."""
