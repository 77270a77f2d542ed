"""Stage 3: which communities can be connected, and where each meets the road."""
