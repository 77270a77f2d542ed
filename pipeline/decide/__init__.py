"""Questions that only whole, costed designs can answer: who is served, and what protection is worth its price."""
