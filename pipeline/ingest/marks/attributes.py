"""Looks up the attributes of lines, however a source spells and packs them."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ....solvers.common.kernel import Flags
from ..tables.words import simplified, text_of


class Values:
    """A column as its distinct texts, so that a million lines cost no more to judge than their few classes."""

    def __init__(self, column: pd.Series) -> None:
        try:
            codes, cells = pd.factorize(column)
        except (TypeError, NotImplementedError):  # it holds lists
            codes, cells = pd.factorize(column.astype(object).map(_joined))
        self.texts = [*map(_joined, cells.tolist()), ""]  # a blank has the code -1
        self._codes = codes

    def map(self, judge: Callable[[str], Any], dtype: type = object) -> np.ndarray:
        """Apply a function to each line's text."""
        return np.array([judge(text) for text in self.texts], dtype)[self._codes]

    def matches(self, pattern: str) -> Flags:
        return self.map(lambda text: bool(re.fullmatch(pattern, text, re.IGNORECASE)), bool)

    def count(self, is_counted: Callable[[str], object]) -> int:
        return int(self.map(lambda text: bool(is_counted(text)), bool).sum())


class Attributes:
    """The attributes of some lines."""

    def __init__(self, features: pd.DataFrame) -> None:
        self._features = features

    def __len__(self) -> int:
        return len(self._features)

    def __getitem__(self, title: str) -> Values:
        """Give an attribute's values, which are all empty if the lines lack it."""
        column = self.column(title)
        return Values(pd.Series(np.full(len(self), np.nan)) if column is None else column)

    def column(self, title: str) -> pd.Series | None:
        """Find an attribute in any letter case, cut short as in a Shapefile, or packed by GDAL into other_tags."""
        titles = [str(heading) for heading in self._features.columns]
        lowered = [heading.lower() for heading in titles]
        for among, spelling in ((titles, title), (lowered, title.lower()), (lowered, title.lower()[:10])):
            if spelling in among:
                return self._features.iloc[:, among.index(spelling)]
        if "other_tags" in lowered:
            packed = self._features.iloc[:, lowered.index("other_tags")].fillna("").astype(str)
            has_tag = packed.str.contains(f'"{title}"=>', regex=False)
            if has_tag.any():
                return pd.Series(packed.where(has_tag).str.extract(f'"{re.escape(title)}"=>"([^"]*)"')[0])
        return None

    def like(self, pattern: str) -> list[Values]:
        """Give the values of every attribute whose simplified heading matches."""
        return [Values(cells) for title, cells in self._features.items() if re.fullmatch(pattern, simplified(title))]


def first_of(text: str) -> str:
    """Take the first of the values that a merged line has."""
    return text.partition(";")[0]


def items_of(cell: Any) -> list[Any]:
    """List a cell's values. osmnx lists those of the ways that it merged, and saves such a list as text."""
    if isinstance(cell, str):
        is_list = cell.startswith("[") and cell.endswith("]")
        return [item.strip(" '\"") for item in cell[1:-1].split(",")] if is_list else [cell] * (cell != "nan")
    if isinstance(cell, list | tuple | np.ndarray):
        return list(cell)
    return [] if pd.isna(cell) else [cell]


def _joined(cell: Any) -> str:
    return ";".join(map(text_of, items_of(cell)))
