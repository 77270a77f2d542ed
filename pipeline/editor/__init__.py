"""Edits a saved design on its map: `fibreplan edit`."""
