"""The style that QGIS gives a layer when it opens it."""

from typing import NamedTuple

from .symbols import Symbol
from .templates import render


class _Label(NamedTuple):
    column: str
    priority: int
    from_scale: int = 0  # shown only when zoomed in beyond this
    first: str = ""  # the test for features whose label is bold and never hidden


def qml_text(layer: str, symbols: list[Symbol]) -> str:
    labels = {"communities": _Label("name", 7, first=_test(symbols[0])), "shelters": _Label("id", 3, 1_000_000)}
    filters = [_filter(symbol, symbols[:number]) for number, symbol in enumerate(symbols)]
    return render("layer.qml", symbols=symbols, filters=filters, label=labels.get(layer))


def _filter(symbol: Symbol, earlier: list[Symbol]) -> str:
    """QGIS draws every rule that fits, so each rules out those before it."""
    if symbol.column is None:
        return "ELSE" if earlier else ""
    return " AND ".join(
        [_test(symbol), *(f"NOT ({_test(other)})" for other in earlier if other.column != symbol.column)]
    )


def _test(symbol: Symbol) -> str:
    if isinstance(symbol.value, bool):
        return f'"{symbol.column}"' if symbol.value else f'NOT "{symbol.column}"'
    return f"\"{symbol.column}\" = '{symbol.value}'"
