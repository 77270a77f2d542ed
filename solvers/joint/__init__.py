"""Trenches, shelters, equipment and cables in one exact model, for small cases (thesis chapter 3)."""
