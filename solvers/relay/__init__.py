"""Relay paths: the constrained shortest path with resource regeneration problem (CSPwRRP, thesis chapter 4)."""

from .path import RelayPath, relay_path

__all__ = ["RelayPath", "relay_path"]
