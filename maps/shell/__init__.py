"""What every map shares: Leaflet with no network, a panel, a legend, a search box and labels."""

from .geometry import packed_lines, packed_outlines, positions
from .page import offline_page

__all__ = ["offline_page", "packed_lines", "packed_outlines", "positions"]
