"""The GeoPackage and the Shapefiles."""

import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain, count
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from ..support.paths import confuses_gdal
from ..support.scratch import scratch_folder
from .qgis import qml_text
from .symbols import Symbol
from .values import properties_of

_DATE = "2000-01-01"  # in place of today's, so that the same design gives the same bytes
_SHORT_NAMES = {
    "strands_used": "strands",
    "strand_limit": "strand_max",
    "equipment_cost": "equip_cost",
    "demand_gbps": "gbps",
    "communities_cut": "towns_cut",
    "strands_laid": "laid",
    "clearance_m": "clear_m",
    "cost_to_add": "add_cost",
    "paid_equipment": "paid_equip",
    "communities": "towns",
    "revenue_a_year": "revenue_yr",
    "max_ring_km": "max_ring",
    "payback_years": "payback",
    "multiplexers": "muxes",
    "paid_multiplexers": "paid_muxes",
    "amplifier_cost": "amp_cost",
    "paid_amplifiers": "paid_amps",
}
_MOST_LETTERS = 10
_MOST_BYTES = 254
_CUT = "... (cut: see design.gpkg)"

Layers = dict[str, gpd.GeoDataFrame]


def write_geopackage(layers: Layers, symbols: dict[str, list[Symbol]], credit: str, path: Path) -> None:
    styles = pd.DataFrame(
        {
            "f_table_catalog": "",
            "f_table_schema": "",  # QGIS finds a style only where this is empty and not null
            "f_table_name": name,
            "f_geometry_column": "geom",
            "styleName": name,
            "styleQML": qml_text(name, symbols[name]),
            "styleSLD": "",
            "useAsDefault": True,
            "description": "",
            "owner": "",
            "ui": "",
            "update_time": pd.Timestamp(_DATE, tz="UTC"),
        }
        for name in layers
    )
    with _writing(path) as plain:
        for name, layer in layers.items():
            # Version 1.2 has all that is needed, and older GIS programs warn about later ones.
            options = {"dataset_options": {"VERSION": "1.2"}, "layer_options": {"DESCRIPTION": credit}}
            _write(_with_text(layer, _without_nul), name, plain, **options)
        pyogrio.write_dataframe(styles, plain, layer="layer_styles", layer_options={"FID": "id"})


def write_shapefiles(layers: Layers, symbols: dict[str, list[Symbol]], folder: Path) -> None:
    with _writing(folder) as plain:
        plain.mkdir()
        for name, layer in layers.items():
            table = properties_of(layer)
            # Older programs read a true-or-false field as the letters T and F.
            flags = {column: "Int16" for column in table if pd.api.types.is_bool_dtype(table[column])}
            fitted = _with_text(layer, _fitted).astype(flags).rename(columns=_short_names(list(table)))
            options = {"encoding": "UTF-8", "layer_options": {"DBF_DATE_LAST_UPDATE": _DATE}}
            _write(fitted, name, plain / f"{name}.shp", **options)
            (plain / f"{name}.qml").write_text(qml_text(name, symbols[name]), encoding="utf-8")


@contextmanager
def _writing(path: Path) -> Iterator[Path]:
    """Give the path under which GDAL is to write a file or a folder."""
    settings = {"OGR_CURRENT_DATE": f"{_DATE}T00:00:00.000Z", "OGR_SQLITE_SYNCHRONOUS": "OFF"}
    before = {name: pyogrio.get_gdal_config_option(name) for name in settings}
    pyogrio.set_gdal_config_options(settings)
    try:
        if confuses_gdal(path):
            with scratch_folder(Path(tempfile.gettempdir())) as scratch:
                yield scratch / path.name
                shutil.move(scratch / path.name, path)
        else:
            yield path
    except (DataSourceError, DataLayerError) as error:
        raise OSError(f"{path.name} could not be made") from error
    finally:
        pyogrio.set_gdal_config_options(before)


def _write(layer: Any, name: str, path: Path, **options: Any) -> None:
    """Write a layer with its geometry type, which an empty one cannot show."""
    is_cut = "MultiLineString" in set(layer.geom_type)
    shape = "Point" if name in ("shelters", "communities") else "MultiLineString" if is_cut else "LineString"
    pyogrio.write_dataframe(layer, path, layer=name, geometry_type=shape, promote_to_multi=is_cut, **options)


def _with_text(layer: gpd.GeoDataFrame, change: Callable[[str], str]) -> pd.DataFrame:
    changed = layer.copy()
    for name, column in properties_of(layer).items():
        if pd.api.types.infer_dtype(column) == "string":
            changed[name] = column.map(change, na_action="ignore").astype("string")
    return changed


def _without_nul(text: str) -> str:
    """Mark the character that GDAL would take for the end of the text."""
    return text.replace("\0", "\ufffd")


def _fitted(text: str) -> str:
    raw = _without_nul(text).encode()
    if len(raw) <= _MOST_BYTES:
        return raw.decode()
    start = _first_bytes(raw.decode(), _MOST_BYTES - len(_CUT))
    if ";" in start[-20:]:  # half of an id would read as another id
        start = start[: start.rindex(";") + 1]
    return start + _CUT


def _short_names(columns: list[str]) -> dict[str, str]:
    """Give each column a name of its own that fits in a Shapefile."""
    names = {column: column for column in columns if len(column.encode()) <= _MOST_LETTERS}
    for column in (column for column in columns if column not in names):
        wanted = _SHORT_NAMES.get(column, _first_bytes(column, _MOST_LETTERS))
        numbered = (f"{_first_bytes(wanted, _MOST_LETTERS - 1 - len(str(n)))}_{n}" for n in count(2))
        taken = {name.lower() for name in names.values()}
        names[column] = next(name for name in chain([wanted], numbered) if name.lower() not in taken)
    return names


def _first_bytes(text: str, most: int) -> str:
    return text.encode()[:most].decode(errors="ignore")
