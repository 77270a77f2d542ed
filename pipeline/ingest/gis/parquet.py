"""Reads GeoParquet, and Parquet that has shapes but does not say so."""

import json
from pathlib import Path
from typing import Any

import geopandas as gpd
import pyarrow as pa
import pyarrow.parquet
import shapely
from pyproj.exceptions import CRSError

from ...support.errors import InputError
from ..limits import limit_features, limit_size
from .reading import Layer

_SHAPE_COLUMNS = ("geometry", "geom", "wkb_geometry", "geometry_wkb", "wkb", "wkt", "shape")


def is_parquet(path: Path) -> bool:
    """Tell by a file's first bytes."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) == b"PAR1"


def parquet_layers(path: Path, shown: Path) -> list[Layer]:
    """Offer the file's one layer."""
    return [Layer(shown.stem, "Unknown", lambda: _read(path, shown))]


def _read(path: Path, shown: Path) -> gpd.GeoDataFrame:
    limit_size(path)
    try:
        with path.open("rb") as file:
            parquet = pyarrow.parquet.ParquetFile(file)
            limit_features(parquet.metadata.num_rows, shown)
            table = parquet.read()
            title, described = _shape_column(table, shown)
            if described.get("encoding", "WKB") != "WKB":
                return gpd.read_parquet(path)
        cells = table[title].to_numpy()
        parse = shapely.from_wkt if any(isinstance(cell, str) for cell in cells[:100]) else shapely.from_wkb
        shapes = shapely.force_2d(parse(cells, on_invalid="ignore"))
        others = table.drop_columns([name for name in table.column_names if name in (title, "bbox")])
        frame = others.replace_schema_metadata().to_pandas(timestamp_as_object=True)
        return gpd.GeoDataFrame(frame, geometry=shapes, crs=described.get("crs", "OGC:CRS84"))
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError, CRSError):
        raise InputError(f"{shown} is not a whole GeoParquet file. Download or save it again.") from None


def _shape_column(table: pa.Table, shown: Path) -> tuple[str, dict[str, Any]]:
    """Name the column of shapes, and give what the file says of it."""
    if geo := json.loads((table.schema.metadata or {}).get(b"geo", "null")):
        return geo["primary_column"], geo["columns"][geo["primary_column"]]
    titles = {title.lower(): title for title in table.column_names}
    if found := next((titles[name] for name in _SHAPE_COLUMNS if name in titles), None):
        return found, {}
    raise InputError(f'{shown} has no column of shapes. Save it as GeoParquet, or as CSV with "lat" and "lon".')
