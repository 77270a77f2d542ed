"""Finds what the features of a layer are called."""

import re

import pandas as pd

from .tables.words import is_blank, simplified, text_of

# The headings to go by, the surest first.
_HEADINGS = (
    r"name|nom|nome|nombre|naam|navn|title|label",
    r"(name|nom|nombre)[a-z0-9]{1,8}|[a-z0-9]{1,12}(name|nom|nombre)",
    r"county|district|municipality|region|province|lot|zone|ref|railway|waterway|type|kind",
)
_BOOKKEEPING = r"geometry|folder|description|altitudemode|(osm|object|global|f|g)?id"


def feature_names(layer: pd.DataFrame) -> list[str]:
    """Name each feature by the likeliest column in which it has something, or else by any text. Empty for none."""
    columns = [(simplified(title), cells.tolist()) for title, cells in layer.items()]
    ranked = [cells for pattern in _HEADINGS for title, cells in columns if re.fullmatch(pattern, title)]
    others = (cells for title, cells in columns if not re.fullmatch(_BOOKKEEPING, title))
    ranked += [cells for cells in others if any(isinstance(cell, str) for cell in cells)]
    return [
        next((text_of(cells[row]) for cells in ranked if not is_blank(cells[row])), "") for row in range(len(layer))
    ]
