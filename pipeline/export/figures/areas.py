"""Divides a design's trenches, costs and people among the polygons of output.areas."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from ...model.finished import Finished
from ...model.overlays import NamedShapes, shapes_near
from ...support.geodesy import metres_along
from ...support.plane import firsts
from ..values import plain_number
from .outlay import outlay_by_feature
from .shares import rounded_to_total

_NO_AREA = "In no area"


def with_areas(design: Finished, areas: NamedShapes | None) -> Finished:
    """Add the summary's `areas`. Ground that two cover counts for the first, and a line's cost goes by its length."""
    if areas is None:
        return design
    longitude = design.hub_communities.geometry.x.iloc[0]
    polygons = areas.near(longitude)
    names = list(dict.fromkeys(areas.names))
    column_of = [*map(names.index, areas.names), len(names)]
    shares = _shares(design, polygons, longitude).T.groupby(column_of).sum().T
    outlay = outlay_by_feature(design)
    towns = design.served.set_index("id")
    summary = design.summary()

    def divide(amounts: Any, total: float, digits: int) -> list[float]:
        return rounded_to_total(amounts.to_numpy(float) @ shares.loc[amounts.index].to_numpy(), total, digits).tolist()

    columns = {
        "area": [*names, "Elsewhere" if _NO_AREA in names else _NO_AREA],
        "trench_km": divide(design.trenches.set_index("id")["length_m"] / 1000, summary["trench_km"], 3),
        "cost": divide(outlay["cost"], summary["cost"]["total"], 2),
        "people": divide(towns["population"].fillna(0), summary["people"]["connected"], 6),
        "capital": divide(outlay["capital"], summary["estimate"]["capital"], 2),
    }
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    return design.with_summary({"areas": [row | {"people": plain_number(row["people"])} for row in rows]})


def _shares(design: Finished, polygons: np.ndarray, longitude: float) -> Any:
    """By the id of a feature, its share in each polygon and then in none. A radio link is where it serves."""
    sites = pd.concat([design.shelters, design.served])
    ids = [*design.trenches["id"], *sites["id"]]
    shapes = shapes_near(np.append(design.trenches.geometry.to_numpy(), sites.geometry.to_numpy()), longitude)
    shares = np.zeros((len(shapes), len(polygons) + 1))
    polygon, row = shapely.STRtree(shapes).query(polygons, "intersects")
    first = firsts(row, polygon)
    shapely.prepare(polygons)
    is_within = shapely.covers(polygons[polygon[first]], shapes[row[first]])
    shares[row[first[is_within]], polygon[first[is_within]]] = 1
    for divided in row[first[~is_within]]:
        shape = shapes.item(divided)
        whole = _size(shape)
        for own in np.sort(polygon[row == divided]):
            rest = shape.difference(polygons[own])
            shares[divided, own] = (_size(shape) - _size(rest)) / whole
            shape = rest
    shares[:, -1] = 1 - shares.sum(axis=1)
    table = pd.DataFrame(shares, pd.Index(ids))
    length_m = design.trenches["length_m"].to_numpy(float).clip(1e-9)
    row_of = {name: row for row, name in enumerate(ids)}
    cables = design.cables[["id", "trenches"]].to_numpy()
    passed = {name: [row_of[trench] for trench in listed.split(";")] for name, listed in cables}
    others = {name: length_m[rows] @ shares[rows] / length_m[rows].sum() for name, rows in passed.items()}
    others |= {name: shares[row_of[town]] for name, town in design.radio[["id", "from"]].to_numpy()}
    return pd.concat([table, pd.DataFrame.from_dict(others, orient="index")]) if others else table


def _size(shape: shapely.Geometry) -> float:
    """Measure lines, or count a point. A line of no length counts as a point."""
    parts = shapely.get_parts(shape)
    return sum(max(metres_along(shapely.get_coordinates(part))[-1], 1e-9) for part in parts if not part.is_empty)
