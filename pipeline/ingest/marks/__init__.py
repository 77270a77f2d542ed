"""Reads what the attributes of lines say: which are roads, bridges or private, and what they are called."""
