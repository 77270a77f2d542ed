"""Reads a network that exists already, and the lists and distances that go with it."""
