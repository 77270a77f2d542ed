"""Where digging is allowed, and where it costs more."""

from dataclasses import dataclass, replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from ...solvers.common.kernel import Flags, Floats
from ..config import Config
from ..ingest.gis.vector import POLYGONS, in_lonlat, read_layer, simple_parts
from ..ingest.prices import column_numbers, find_column
from ..model.segments import Kind, Segments
from ..support.geodesy import unwrapped
from ..support.report import Report
from .crossings import crossings

_EDGE_DEGREES = 1e-6  # a road along an area's very edge is neither clipped off nor avoided


@dataclass(frozen=True)
class Areas:
    """Polygons in unwrapped longitude and latitude."""

    boundary: shapely.Geometry | None
    avoided: shapely.Geometry | None
    surcharged: np.ndarray
    factor: Floats

    def outside(self, lonlat: Floats) -> Flags:
        if self.boundary is None:
            return np.zeros(len(lonlat), bool)
        return ~np.asarray(shapely.intersects_xy(self.boundary, *lonlat.T))

    def blocks(self, lines: Floats) -> Flags:
        """By line, whether it enters an area to avoid."""
        if self.avoided is None:
            return np.zeros(len(lines), bool)
        return np.asarray(shapely.intersects(self.avoided, shapely.linestrings(lines)))

    def allowed(self, segments: Segments) -> Segments:
        """The parts within the boundary and clear of the areas to avoid."""
        if self.boundary is not None:
            segments = _cut_at_edges(segments, np.array([_grown(self.boundary, -_EDGE_DEGREES / 2)]))
            segments = segments.only(~self.outside(segments.lines.mean(axis=1)))
        if self.avoided is not None:
            segments = _cut_at_edges(segments, np.array([_grown(self.avoided, _EDGE_DEGREES / 2)]))
            segments = segments.only(~self.blocks(segments.lines))
        return segments

    def priced(self, segments: Segments, kinds: tuple[Kind, ...]) -> Segments:
        """With the surcharge on segments of these kinds; where areas overlap, the highest."""
        if not len(self.surcharged):
            return segments
        is_priced = np.isin(segments.traits["kind"], kinds)
        part, rest = _cut_at_edges(segments.only(is_priced), self.surcharged), segments.only(~is_priced)
        middles = shapely.STRtree(np.asarray(shapely.points(part.lines.mean(axis=1))))
        area, segment = middles.query(self.surcharged, "contains")
        factor, traits = np.full(len(part.ends), np.nan), part.traits.copy()
        np.fmax.at(factor, segment, self.factor[area])
        traits["cost_per_m"] *= np.nan_to_num(factor, nan=1)
        return replace(part, traits=traits).with_segments(rest.ends, rest.traits)


def read_areas(config: Config, roads: Segments, report: Report) -> Areas:
    centre, clip, boundary, avoided = roads.centre[0], config.roads.clip, None, None
    extent = shapely.box(*roads.lonlat.min(axis=0) - 1e-3, *roads.lonlat.max(axis=0) + 1e-3)

    def read(path: Path, setting: str) -> gpd.GeoDataFrame:
        layer = _polygons(path, centre)
        if not layer.intersects(extent).any():
            report.warn(f"{setting}: no polygon of {path.name} is near the roads. Check its coordinate system.")
        return layer

    if isinstance(clip, Path):
        boundary = _grown(read(clip, "roads.clip").union_all(), _EDGE_DEGREES)
    elif clip:
        width = (clip[2] - clip[0]) % 360 or 360
        middle = unwrapped(np.array([[clip[0] + width / 2, 0]]), centre)[0, 0]
        boundary = _grown(shapely.box(middle - width / 2, clip[1], middle + width / 2, clip[3]), _EDGE_DEGREES)
    if config.roads.avoid:
        avoided = _grown(read(config.roads.avoid, "roads.avoid").union_all(), -_EDGE_DEGREES)
    if not config.costs.surcharge:
        return Areas(boundary, avoided, np.zeros(0, object), np.zeros(0))
    layer = read(config.costs.surcharge, "costs.surcharge")
    column = find_column(layer, "factor")
    factor = np.full(len(layer), np.nan) if column is None else column_numbers(column, str(config.costs.surcharge))
    return Areas(boundary, avoided, layer.geometry.to_numpy(), np.nan_to_num(factor, nan=config.costs.surcharge_factor))


def _polygons(path: Path, centre: float) -> gpd.GeoDataFrame:
    """One valid polygon a row, each moved whole to the roads' side of the 180th meridian."""
    layer = in_lonlat(read_layer(path, None, (POLYGONS,), None), None, str(path), None).reset_index(drop=True)
    parts, owner = simple_parts(shapely.make_valid(layer.geometry.to_numpy()))
    is_polygon = shapely.get_dimensions(parts) == POLYGONS
    parts, owner = parts[is_polygon], owner[is_polygon]
    lonlat, part = shapely.get_coordinates(parts, return_index=True)
    lonlat[:, 0] -= 360 * np.rint((shapely.bounds(parts)[:, ::2].mean(axis=1) - centre) / 360)[part]
    return layer.iloc[owner].set_geometry(shapely.set_coordinates(parts, lonlat))


def _grown(area: shapely.Geometry, degrees: float) -> shapely.Geometry:
    grown = shapely.buffer(area, degrees, join_style="mitre")
    shapely.prepare(grown)
    return grown


def _cut_at_edges(segments: Segments, areas: np.ndarray) -> Segments:
    lonlat, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(areas)), return_index=True)
    edges = np.stack((lonlat[:-1], lonlat[1:]), axis=1)[np.diff(ring) == 0]
    segment, share, _, _ = crossings(segments.lines, edges)
    return segments.cut_at(segment, share)
