"""Reads the heights of the ground."""

import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from shutil import copyfileobj
from typing import Any

import numpy as np
from pyproj import Transformer

from ...solvers.common.kernel import Flags, Floats
from ..model.terrain import Grid, Terrain
from ..support.errors import InputError
from .archives import files_in, is_archive, unpacked_archive
from .formats import unpacked

_DRIVERS = {".tif": "GTiff", ".tiff": "GTiff", ".hgt": "SRTMHGT"}
_MOST_CELLS = 400_000_000
_HEIGHTS_M = (-12_000, 9_000)  # anything else marks a void
_METRES = {"ft": 0.3048, "foot": 0.3048, "feet": 0.3048, "us survey foot": 0.3048006}


def read_terrain(path: Path, lonlat: Floats) -> Terrain:
    """Read the part of a GeoTIFF or SRTM file, or of a folder or an archive of them, that is among some points."""
    try:
        import rasterio
    except ImportError:
        raise InputError(
            'radio.terrain needs rasterio. Install Fibreplan again with `pip install ".[terrain]"`.'
        ) from None
    if not path.exists():
        raise InputError(f"radio.terrain: {path} does not exist. Correct the path.")
    grids = []
    with _tiles(path) as tiles, warnings.catch_warnings(action="ignore"):
        for tile in tiles:
            try:
                with rasterio.open(tile, driver=_DRIVERS.get(tile.suffix.lower(), "GTiff")) as raster:
                    grids.append(_grid(raster, lonlat, path))
            except OSError:
                raise InputError(
                    f"radio.terrain: {path} is damaged, or is neither GeoTIFF nor SRTM. An SRTM tile must keep its "
                    "name, such as N42E001.hgt."
                ) from None
    terrain = Terrain([grid for grid in grids if grid.heights.size])
    if np.isnan(terrain.heights_at(lonlat)).all():
        raise InputError(f"radio.terrain: {path} has a height for none of the communities. Give a file of this region.")
    return terrain


@contextmanager
def _tiles(path: Path) -> Iterator[list[Path]]:
    with ExitStack() as stack:
        tiles = []
        for file in files_in(path) if path.is_dir() else [path]:
            if is_archive(file):
                members = files_in(stack.enter_context(unpacked_archive(file)))
                tiles += [member for member in members if member.suffix.lower() in _DRIVERS]
            elif file.suffix.lower() == ".gz":
                tiles.append(Path(stack.enter_context(tempfile.TemporaryDirectory()), file.stem))
                with unpacked(file) as packed, tiles[-1].open("wb") as plain:
                    copyfileobj(packed, plain)
            elif file == path or file.suffix.lower() in _DRIVERS:
                tiles.append(file)
        if not tiles:
            raise InputError(f"radio.terrain: {path} holds no .tif or .hgt file. Give GeoTIFF or SRTM.")
        yield tiles


def _grid(raster: Any, lonlat: Floats, path: Path) -> Grid:
    if raster.crs is None:
        raise InputError(f"radio.terrain: {path} states no coordinate system. Assign one to it in a GIS.")
    projection = Transformer.from_crs(4326, raster.crs.to_wkt(), always_xy=True)
    cells = np.column_stack(~raster.transform * projection.transform(*lonlat.T))
    cells = cells[np.isfinite(cells).all(axis=1)]
    margin = 2 + 0.02 * np.ptp(cells, axis=0).max() if len(cells) else 0  # a straight path bends in the grid
    left, top = np.clip(cells.min(axis=0, initial=np.inf) - margin, 0, raster.shape[::-1]).astype(int)
    right, bottom = np.clip(cells.max(axis=0, initial=0) + margin + 1, [left, top], raster.shape[::-1]).astype(int)
    if (right - left) * (bottom - top) > _MOST_CELLS:
        raise InputError(f"radio.terrain: {path} has over {_MOST_CELLS:,} cells in this region. Resample it to 90 m.")
    stored = raster.read(1, window=((top, bottom), (left, right)), masked=True).astype(np.float32).filled(np.nan)
    heights = (stored * raster.scales[0] + raster.offsets[0]) * _METRES.get(str(raster.units[0]).lower(), 1)
    heights[_is_void(heights)] = np.nan
    to_cell = np.array(~raster.transform).reshape(3, 3)[:2] - [[0, 0, left], [0, 0, top]]
    return Grid(heights, projection, to_cell)


def _is_void(heights: Floats) -> Flags:
    return (heights < _HEIGHTS_M[0]) | (heights > _HEIGHTS_M[1]) | (heights == -9999)
