"""Reads a layer of a GIS file, in any coordinate system."""

import warnings
import zipfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pyogrio.errors
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError, ProjError

from ..errors import InputError, some_of
from ..text import read_text, require_file

WGS84 = "EPSG:4326"
POINTS, LINES, POLYGONS = 0, 1, 2
_SHAPE_NAMES = ("points", "lines", "polygons")
_ARCHIVED = (".shp", ".gpkg", ".geojson", ".fgb", ".kml", ".tab", ".gml")
_LONGEST_STRAIGHT_M = 1000


def read_layer(path: Path, layer: str | None, shapes: tuple[int, ...], setting: str) -> gpd.GeoDataFrame:
    """The named layer, or the only one that holds the first of `shapes` that the file has."""
    require_file(path)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # GDAL's remarks on attributes that are not used
            frames = _frames(path, layer, setting)
    except (
        pyogrio.errors.DataSourceError,
        pyogrio.errors.DataLayerError,
        ValueError,
        zipfile.BadZipFile,
    ) as error:
        reason = str(error).split(";")[0].splitlines()[0][:200]
        raise InputError(
            f"{path} cannot be read as a GIS file ({reason}). Check that it opens in QGIS, and that a "
            "shapefile has its .shx and .dbf beside it."
        ) from None
    for shape in shapes:
        holding = {name: frame for name, frame in frames.items() if _holds(frame, shape)}
        if len(holding) == 1:
            return next(iter(holding.values()))
        # A KML's layers are only the folders of one drawing.
        if holding and path.suffix.lower() in (".kml", ".kmz"):
            return gpd.GeoDataFrame(pd.concat(holding.values(), ignore_index=True))
        if holding:
            raise InputError(
                f"{path} has several layers of {_SHAPE_NAMES[shape]}: {some_of(holding, 20)}. "
                f"Name one in {setting}.layer."
            )
    wanted = " or ".join(_SHAPE_NAMES[shape] for shape in shapes)
    raise InputError(f"{path} holds no {wanted}. Give a file of {wanted} for {setting}.")


def in_lonlat(frame: gpd.GeoDataFrame, crs: str | None, name: str, setting: str) -> gpd.GeoDataFrame:
    """`crs` overrides the frame's own, since GeoJSON claims longitude and latitude whatever it holds."""
    own = frame.crs if frame.crs and (frame.crs.is_geographic or frame.crs.is_projected) else None
    claims_degrees = own is None or own.is_geographic
    west, south, east, north = np.nan_to_num(frame.total_bounds)
    fits_degrees = -360 <= west <= east <= 360 and -90 <= south <= north <= 90
    system = parse_crs(crs, setting) if crs and (own is None or (claims_degrees and not fits_degrees)) else own
    if (system is None or system.is_geographic) and not fits_degrees:
        if max(abs(west), abs(east)) <= 90 and max(abs(south), abs(north)) <= 180:
            raise InputError(f"{name}: latitude and longitude look swapped. Save it with longitude as x.")
        raise InputError(
            f"{name} has coordinates such as ({west:.0f}, {south:.0f}), which are not longitude and latitude, "
            f'and names no projection. Set {setting}.crs, such as "EPSG:3857", or restore its .prj file.'
        )
    frame = frame.set_crs(system or WGS84, allow_override=True)
    if system and system.is_projected and np.isfinite([west, south, east, north]).all():
        # A line that is straight in its own projection is curved in longitude and latitude.
        step = max(_LONGEST_STRAIGHT_M / system.axis_info[0].unit_conversion_factor, (east - west) / 1e5)
        frame = frame.set_geometry(frame.geometry.segmentize(step))
    try:
        return frame.to_crs(WGS84)
    except ProjError:
        raise InputError(f"{name}: its coordinate system is not on the Earth. Correct {setting}.crs.") from None


def parse_crs(text: str, setting: str) -> CRS:
    try:
        return CRS.from_user_input(text)
    except CRSError:
        raise InputError(f'{setting}.crs: "{text}" is no coordinate system. Give a code like "EPSG:3857".') from None


def simple_parts(geometries: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every part that is not empty and has no parts itself, and the index of the geometry that it is of."""
    parts, owner = shapely.get_parts(geometries, return_index=True)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, index = shapely.get_parts(parts, return_index=True)
        owner = owner[index]
    filled = ~shapely.is_empty(parts)
    return parts[filled], owner[filled]


def _holds(frame: gpd.GeoDataFrame, shape: int) -> bool:
    return bool((shapely.get_dimensions(simple_parts(frame.geometry.to_numpy())[0]) == shape).any())


def _frames(path: Path, layer: str | None, setting: str) -> dict[str, gpd.GeoDataFrame]:
    layers = [
        (source, number, name)
        for source in _sources(path)
        for number, (name, shape) in enumerate(pyogrio.list_layers(source))
        if shape
    ]
    chosen = [it for it in layers if layer is None or it[2].lower() == layer.lower()]
    if layer and not chosen:
        names = some_of((name for _, _, name in layers), 20)
        raise InputError(f'{path} has no layer "{layer}". Set {setting}.layer to one of: {names}.')
    frames = {}
    for index, (source, number, name) in enumerate(chosen):
        frame = pyogrio.read_dataframe(source, layer=number, force_2d=True, on_invalid="ignore")
        frames[f"{name} ({index + 1})" if name in frames else name] = frame
    return frames


def _sources(path: Path) -> list[str | bytes]:
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            members = [name for name in archive.namelist() if "__MACOSX" not in name]
        inside = [f"/vsizip/{path}/{name}" for name in members if name.lower().endswith(_ARCHIVED)]
        return [*inside] or [str(path)]
    if path.suffix.lower() in (".geojson", ".json"):
        return [read_text(path).encode()]  # GDAL itself reads only UTF-8
    return [str(path)]
