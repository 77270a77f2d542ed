"""Reads the layers of GIS files."""
