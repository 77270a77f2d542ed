"""Opens the layers of a GIS file or of an archive of them."""

import json
import re
import warnings
import zipfile
from pathlib import Path

import geopandas as gpd
import pyogrio
import pyogrio.errors

from ...support.errors import InputError, some_of
from ...support.text import read_text, require_file
from ..formats import READ_ERRORS
from ..limits import limit_features, limit_size

_ARCHIVED = (".shp", ".gpkg", ".geojson", ".json", ".fgb", ".kml", ".tab", ".gml")
_TEXTS = (".geojson", ".json", ".kml", ".geojson.gz", ".json.gz")
_DIMENSIONS = {"Point": 0, "LineString": 1, "Polygon": 2}
_ERRORS = (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, ValueError, zipfile.BadZipFile, *READ_ERRORS)


def read_frames(path: Path, layer: str | None, shapes: tuple[int, ...], setting: str) -> dict[str, gpd.GeoDataFrame]:
    """By name, the layer that is asked for, or else all that may hold shapes of those dimensions."""
    require_file(path)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's remarks on heights, measures and attributes that are not used
            return _frames(path, layer, shapes, setting)
    except _ERRORS as error:
        reason = re.sub(r"/vsimem/\w+", path.name, str(error)).split(";")[0].partition("\n")[0][:200]
        beside = ", and that its .shx and .dbf are with it" * (path.suffix.lower() in (".shp", ".zip"))
        raise InputError(
            f"{path} cannot be read as a GIS file ({reason}). Check that it opens in QGIS{beside}."
        ) from None


def _frames(path: Path, layer: str | None, shapes: tuple[int, ...], setting: str) -> dict[str, gpd.GeoDataFrame]:
    layers = [
        (source, number, path.stem if name.startswith("pyogrio_") else name, shape)
        for source in _sources(path)
        for number, (name, shape) in enumerate(pyogrio.list_layers(source))
        if shape
    ]
    chosen = [it for it in layers if layer is None or it[2].lower() == layer.lower()]
    if layer and not chosen:
        names = some_of((it[2] for it in layers), 20)
        raise InputError(f'{path} has no layer "{layer}". Set {setting}.layer to one of: {names}.')
    frames = {}
    for index, (source, number, name, shape) in enumerate(chosen):
        if all(dimension in shapes for word, dimension in _DIMENSIONS.items() if word in shape):
            frame = frames[f"{name} ({index + 1})" if name in frames else name] = _frame(source, number, path)
            _refuse_skipped_features(source, len(frame), path)
    return frames


def _frame(source: str | bytes, layer: int, path: Path) -> gpd.GeoDataFrame:
    if isinstance(source, str):
        limit_features(pyogrio.read_info(source, layer=layer)["features"], path)
    options = {"layer": layer, "force_2d": True, "on_invalid": "ignore"}
    try:
        return gpd.GeoDataFrame(pyogrio.read_dataframe(source, **options))
    except UnicodeDecodeError:  # a shapefile whose .cpg is wrong
        return gpd.GeoDataFrame(pyogrio.read_dataframe(source, encoding="cp1252", **options))


def _refuse_skipped_features(source: str | bytes, read: int, path: Path) -> None:
    """GDAL passes over a GeoJSON feature whose type is misspelt, without a word."""
    if isinstance(source, bytes) and source.startswith(b"{") and source.count(b'"geometry"') > read:
        for number, feature in enumerate(json.loads(source, strict=False).get("features") or (), 1):
            if isinstance(feature, dict) and "geometry" in feature and feature.get("type", "Feature") != "Feature":
                raise InputError(f'{path}, feature {number}: its type is "{feature["type"]}". Write "Feature".')


def _sources(path: Path) -> list[str | bytes]:
    name = path.name.lower()
    limit_size(path, is_text=name.endswith(_TEXTS))
    if name.endswith((".zip", ".kmz")):
        with zipfile.ZipFile(path) as archive:
            members = [it for it in archive.infolist() if "__MACOSX" not in it.filename]
        members = [it for it in members if it.filename.lower().endswith(_ARCHIVED)]
        for member in members:
            limit_size(path, is_text=member.filename.lower().endswith(_TEXTS), unpacked=member.file_size)
        if members and name.endswith(".zip"):
            return [f"/vsizip/{path}/{member.filename}" for member in members]
        if members:  # GDAL loses the attributes of a KML that it finds in a KMZ
            with zipfile.ZipFile(path) as archive:
                return [archive.read(member) for member in members]
    if name.endswith(_TEXTS):
        return [utf8_of(path)]
    return [str(path)]


def utf8_of(path: Path) -> bytes:
    """A text file as UTF-8, which is all that GDAL reads, with no XML declaration that says otherwise."""
    return re.sub(r"\A<\?xml[^>]*>", '<?xml version="1.0" encoding="UTF-8"?>', read_text(path).strip()).encode()
