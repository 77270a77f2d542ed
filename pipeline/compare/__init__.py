"""Sets designs side by side."""
