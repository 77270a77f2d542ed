"""The tables of a config, one to a file."""
