"""Gives roads the columns that later stages read: those that set prices, a name, and bridges and tunnels."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from ..tables.words import is_blank, words_of
from .attributes import Attributes, first_of, items_of
from .tags import as_class, class_column
from .words import KIND_HEADINGS

_NAMES = "(road|roadway|rd|street|st|route|rte|hwy|full|lst)name(1|1en|c)?|name(1|en)?|street|nom(bre|e)?|naam"
_NUMBERS = "ref|(road|rd|route|rte|rt|hwy|highway)(number|num|no)1?|route|ruta|numero"
_STRUCTURE_HEADINGS = "(road)?struct(ure)?(type|typ)?|brunnel|ouvrage|franchisst|situacion"
_STRUCTURES = {
    "tunnel": r"\b(tunnel|tunel|underpass|subterraneo)\b",
    "bridge": r"(?<!\bno )(?<!\bice )\b(bridge|viaduct|overpass|flyover|pont|puente|ponte|brucke|elevado)\b",
}
_NOT_SO = "no|n|false|f|0|-1|non|nein|unknown|unspecified|no (bridge|tunnel)|not applicable"


def described(features: pd.DataFrame, wanted: Collection[str]) -> pd.DataFrame:
    """Add road_name and structure, and each wanted attribute under that very name, with the first of a list."""
    attributes = Attributes(features)
    columns = {}
    for title in wanted:
        if title == "highway" and (own := class_column(attributes)):
            columns[title] = attributes[own].map(lambda text, own=own: first_of(as_class(text, own)) or None)
        elif (column := attributes.column(title)) is not None:
            columns[title] = column.astype(object).map(lambda cell: next(iter(items_of(cell)), None)).to_numpy()
    columns["road_name"] = _names(attributes)
    columns["structure"] = _structures(attributes)
    return features.assign(**{title: pd.Series(cells, features.index, object) for title, cells in columns.items()})


def described_ways(tags: pd.DataFrame, wanted: Collection[str]) -> pd.DataFrame:
    """Describe OpenStreetMap's ways, and drop the tags that have served their purpose."""
    features = described(tags, ())[list(dict.fromkeys([*wanted, "road_name", "structure"]))]
    return pd.DataFrame(features).astype(object).reset_index(drop=True)


def _names(attributes: Attributes) -> np.ndarray:
    def name_in(text: str) -> str:
        return "" if is_blank(text) or text.lower() in ("unknown", "0", "road", "ferry") else first_of(text)

    names = np.full(len(attributes), "", object)
    for values in (*attributes.like(_NAMES), attributes["ref"], *attributes.like(_NUMBERS)):
        np.copyto(names, values.map(name_in), where=names == "")
    return names


def _structures(attributes: Attributes) -> np.ndarray:
    def is_so(text: str) -> bool:
        return not is_blank(text) and not re.fullmatch(_NOT_SO, first_of(text), re.IGNORECASE)

    structures = np.full(len(attributes), "", object)
    for structure, words in _STRUCTURES.items():
        for values in (attributes[structure], *attributes.like(f"is{structure}|{structure}(yn|flag|ind)")):
            structures[values.map(is_so, bool)] = structure
        for values in attributes.like(f"{_STRUCTURE_HEADINGS}|{KIND_HEADINGS}"):
            structures[values.map(lambda text, words=words: bool(re.search(words, words_of(text))), bool)] = structure
    return structures
