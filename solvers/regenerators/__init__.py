"""Where to regenerate signals on a network that exists already."""
