"""Reads the layers of a GIS file, of a folder of them or of an archive."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import geopandas as gpd

from ...support.errors import InputError, some_of
from ...support.paths import confuses_gdal, link_or_copy
from ...support.text import require_file
from ..archives import files_in, is_archive, unpacked_archive
from .gdal import gdal_layers
from .parquet import is_parquet, parquet_layers
from .reading import Layer, Reading

GIS_SUFFIXES = (
    ".shp",
    ".gpkg",
    ".geojson",
    ".json",
    ".fgb",
    ".kml",
    ".tab",
    ".gml",
    ".parquet",
    ".geoparquet",
    ".gdbtable",
)
_DIMENSIONS = {"Point": 0, "LineString": 1, "Curve": 1, "Polygon": 2, "Surface": 2}


def read_frames(path: Path, shapes: tuple[int, ...], reading: Reading) -> dict[str, gpd.GeoDataFrame]:
    """Read, by name, the layer that is asked for, or else all that may hold shapes of those dimensions."""
    require_file(path)
    with ExitStack() as stack:
        layers = [layer for source in _sources(path, stack) for layer in _layers(*source, reading)]
        chosen = [layer for layer in layers if reading.layer is None or layer.name.lower() == reading.layer.lower()]
        if reading.layer and not chosen:
            names = some_of((layer.name for layer in layers), 20)
            raise InputError(f'{path} has no layer "{reading.layer}". Set {reading.setting}.layer to one of: {names}.')
        frames = {}
        for number, layer in enumerate(chosen, 1):
            if all(dimension in shapes for word, dimension in _DIMENSIONS.items() if word in layer.shape):
                frames[f"{layer.name} ({number})" if layer.name in frames else layer.name] = layer.read()
        return frames


def _sources(path: Path, stack: ExitStack) -> Iterator[tuple[Path, Path]]:
    """Yield each data set, under a path that GDAL can take and under the one that the user knows."""
    if path.is_file() and is_archive(path):
        folder = stack.enter_context(unpacked_archive(path))
    elif path.is_dir() and not any(path.glob("*.gdbtable")):
        folder = path
    else:
        yield _plain(path, stack), path
        return
    files = [file for file in files_in(folder) if file.name.lower().endswith(GIS_SUFFIXES)]
    for source in dict.fromkeys(file.parent if file.suffix == ".gdbtable" else file for file in files):
        yield _plain(source, stack), path / source.relative_to(folder)


def _plain(path: Path, stack: ExitStack) -> Path:
    """Give a data set and its companion files another name, where GDAL would misread their own."""
    is_geodatabase = path.is_dir() and path.suffix.lower() != ".gdb"
    if not confuses_gdal(path) and not is_geodatabase:
        return path
    scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
    stem = "layer" if confuses_gdal(Path(path.stem)) else path.stem
    if path.is_dir():
        return link_or_copy(path, scratch / f"{stem}.gdb")
    for companion in path.parent.iterdir():
        if companion.stem == path.stem and companion.is_file():
            link_or_copy(companion, scratch / f"{stem}{companion.suffix}")
    return scratch / f"{stem}{path.suffix}"


def _layers(source: Path, shown: Path, reading: Reading) -> list[Layer]:
    return parquet_layers(source, shown) if is_parquet(source) else gdal_layers(source, shown, reading)
