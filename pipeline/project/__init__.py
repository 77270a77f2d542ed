"""Stage 2: a routable graph with geodesic lengths."""
