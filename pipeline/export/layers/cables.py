"""The layer of cables."""

from collections import Counter, defaultdict
from itertools import groupby

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ....solvers.common.kernel import Ints
from ...config import Config
from ...equip import catalogue_of
from .frame import layer_of
from .routes import Link


def cable_layer(
    trenches: gpd.GeoDataFrame, ends: Ints, link_strands: Counter[Link], config: Config
) -> gpd.GeoDataFrame:
    dug = (trenches["kind"] != "lease").to_numpy()
    if config.loading.cables == "shared":
        loads = [(ends[it, 0], [it], trenches["strands_used"].iloc[it]) for it in np.flatnonzero(dug).tolist()]
    else:
        loads = []
        for (start, _, path), strands in link_strands.items():
            for is_dug, group in groupby(path, key=lambda trench: dug[trench]):
                run = list(group)
                loads += [(start, run, strands)] * bool(is_dug)
                for trench in run:
                    start = ends[trench].sum() - start
    catalogue, lengths, shapes = (
        catalogue_of(config),
        trenches["length_m"].to_numpy(),
        trenches.geometry.to_numpy(),
    )
    rows, lines = defaultdict(list), []
    for start, run, strands in loads:
        line, length = _joined(shapes, ends, start, run), round(lengths[run].sum(), 3)
        for cable in (config.cables[index] for index in catalogue.cables_for(int(strands))):
            lines.append(line)
            rows["id"].append(f"F{len(lines)}")
            rows["trenches"].append(";".join(f"T{trench + 1}" for trench in run))
            rows["cable_type"].append(cable.name)
            rows["strands"].append(cable.strands)
            rows["length_m"].append(length)
            rows["cost"].append(round(length * cable.cost_per_m, 2))
    types = {"id": str, "trenches": str, "cable_type": str, "strands": int, "length_m": float, "cost": float}
    return layer_of({name: pd.Series(rows[name], dtype=kind) for name, kind in types.items()}, lines)


def _joined(shapes: np.ndarray, ends: Ints, start: int, run: list[int]) -> shapely.LineString:
    parts = []
    for trench in run:
        points = shapely.get_coordinates(shapes[trench])[:: 1 if ends[trench, 0] == start else -1]
        parts.append(points[1:] if parts else points)
        start = ends[trench].sum() - start
    return shapely.LineString(np.vstack(parts))
