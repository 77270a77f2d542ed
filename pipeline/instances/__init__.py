"""Benchmark instances, for `fibreplan solve`."""
