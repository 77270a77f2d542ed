"""How features are classed and drawn, the same in QGIS and in Google Earth."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .values import Row

if TYPE_CHECKING:
    from .design import Design

# Okabe and Ito's colours, which stay distinct with colour blindness.
_BLUE, _SKY, _GREEN, _YELLOW = "#0072b2", "#56b4e9", "#009e73", "#f0e442"
_ORANGE, _VERMILION, _PURPLE, _BLACK = "#e69f00", "#d55e00", "#cc79a7", "#000000"
_CABLE_COLOURS = (_SKY, _BLUE, _GREEN, _ORANGE, _VERMILION, _PURPLE, _BLACK)


@dataclass(frozen=True)
class Symbol:
    """For the features whose `column` equals `value`, or for all where it has no column."""

    label: str
    colour: str
    size_mm: float
    shape: str = "solid"  # QGIS's name for a marker or a line's pattern
    column: str | None = None
    value: Any = None

    @property
    def is_line(self) -> bool:
        return self.shape in ("solid", "dash", "dot")


def symbols_of(design: "Design") -> dict[str, list[Symbol]]:
    """For each layer. A feature takes the first symbol that fits it."""
    kinds = [
        Symbol("Along a road", _BLUE, 0.6, "solid", "kind", "road"),
        Symbol("Drop to a community", _GREEN, 0.5, "dash", "kind", "drop"),
        Symbol("Gap between roads", _VERMILION, 0.6, "dot", "kind", "gap"),
    ]
    if "lease" in set(design.trenches["kind"]):
        kinds.append(Symbol("Leased fibre", _PURPLE, 0.8, "dash", "kind", "lease"))
    shelters = [Symbol("Shelter", _ORANGE, 2.6, "square")]
    if "existing" in design.shelters:
        shelters.insert(0, Symbol("Existing shelter", _PURPLE, 3.2, "triangle", "existing", True))
    communities = [
        Symbol("Hub", _YELLOW, 6.5, "star", "id", design.summary()["hub"]),
        Symbol("Not connected", _VERMILION, 3.2, "cross_fill", "connected", False),
        Symbol("Connected", _BLACK, 1.7, "circle"),
    ]
    if "backbone" in design.communities:
        communities.insert(2, Symbol("Backbone", _GREEN, 3.2, "diamond", "backbone", True))
    return {"trenches": kinds, "cables": _cable_symbols(design), "shelters": shelters, "communities": communities}


def _cable_symbols(design: "Design") -> list[Symbol]:
    """By rank in the catalogue, so that a cable looks the same in every design."""
    laid = set(zip(design.cables["strands"], design.cables["cable_type"], strict=True))
    offered = sorted(laid | {(cable.strands, cable.name) for cable in design.config.cables})
    return [
        Symbol(name, _CABLE_COLOURS[rank % len(_CABLE_COLOURS)], 0.5 + rank / len(offered), "solid", "cable_type", name)
        for rank, (strands, name) in enumerate(offered)
        if (strands, name) in laid or not laid
    ]


def symbol_number(symbols: list[Symbol], row: Row) -> int:
    return next((number for number, it in enumerate(symbols) if it.column is None or row[it.column] == it.value), 0)
