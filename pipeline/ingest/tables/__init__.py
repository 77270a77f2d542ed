"""Reads delimited text and workbooks."""
