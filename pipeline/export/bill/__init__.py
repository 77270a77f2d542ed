"""The bill of materials."""

from .workbook import workbook_bytes

__all__ = ["workbook_bytes"]
