"""Designs every combination of some settings, and compares the designs."""
