"""The design for Google Earth."""

import html
from typing import Any

import geopandas as gpd
import shapely

from ..model.finished import Finished
from ..support.money import money
from ..support.text import distance
from .headlines import headlines
from .records import layers_of
from .symbols import Symbol, symbol_number
from .templates import render
from .values import Row, heading, properties_of, rows_of, title_of

_ICONS = {
    "star": "star",
    "cross_fill": "forbidden",
    "circle": "shaded_dot",
    "diamond": "open-diamond",
    "square": "square",
    "triangle": "triangle",
}
_TYPES = {"b": "bool", "i": "int", "f": "double"}
_PIXELS_PER_MM = 5


def kml_text(design: Finished, symbols: dict[str, list[Symbol]]) -> str:
    """Write a folder for each layer, with a style for each symbol."""
    summary = design.summary()
    total = money(summary["cost"]["total"], design.config.costs.currency)
    totals = " ".join(
        [f"{distance(1000 * summary['trench_km'])}, {total}.", *headlines(design), summary.get("attribution") or ""]
    )
    folders = [_folder(name, layer, symbols[name]) for name, layer in reversed(layers_of(design).items())]
    return render("design.kml", title=title_of(design), description=_as_html(totals.strip()), folders=folders)


def _folder(name: str, layer: gpd.GeoDataFrame, symbols: list[Symbol]) -> dict[str, Any]:
    columns = properties_of(layer).dtypes.items()
    return {
        "name": name,
        "styles": [_style(symbol) for symbol in symbols],
        "fields": {column: _TYPES.get(dtype.kind, "string") for column, dtype in columns if column != "name"},
        "places": [_place(row, shape, symbols) for row, shape in zip(rows_of(layer), layer.geometry, strict=True)],
    }


def _style(symbol: Symbol) -> dict[str, Any]:
    is_black_dot = not symbol.is_line and symbol.colour == "#000000"  # lost on dark imagery
    red, green, blue = ("ff",) * 3 if is_black_dot else (symbol.colour[at : at + 2] for at in (1, 3, 5))
    size = symbol.size_mm * _PIXELS_PER_MM if symbol.is_line else 0.3 + symbol.size_mm / 5
    return {"colour": f"ff{blue}{green}{red}", "size": round(size, 1), "icon": _ICONS.get(symbol.shape)}


def _place(row: Row, shape: shapely.Geometry | None, symbols: list[Symbol]) -> dict[str, Any]:
    name = row.get("name", row["id"])
    style = symbol_number(symbols, row)
    data = {column: value for column, value in row.items() if value is not None and column != "name"}
    cells = "".join(f"<tr><td>{_as_html(heading(key))}</td><td>{_shown(key, data[key])}</td></tr>" for key in data)
    return {
        "id": row["id"],
        "name": name,
        "style": style,
        "balloon": f"<h3>{_as_html(name)}</h3><p>{_as_html(symbols[style].label)}</p><table>{cells}</table>",
        "data": {column: int(value) if isinstance(value, bool) else value for column, value in data.items()},
        "coordinates": " ".join([f"{x:.7f},{y:.7f}" for x, y in shapely.get_coordinates(shape).tolist()]),
    }


def _shown(column: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:,.2f}" if column.endswith("cost") else f"{value:,.12g}"
    return _as_html(str(value))


def _as_html(text: str) -> str:
    """Escape text for a balloon, which is HTML in which Google Earth also replaces `$[name]`."""
    return html.escape(text).replace("$", "&#36;")
