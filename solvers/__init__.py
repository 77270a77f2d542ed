"""Optimisation: arrays in, a small result out. Nothing here knows coordinates, files or the terminal."""
