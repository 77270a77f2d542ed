"""How far designing first and loading afterwards is from the optimum, on small lines and stars."""

import time

import geopandas as gpd
import numpy as np
import shapely
from measure import header, row

from fibreplan.pipeline import plan

CASES = 4
SECONDS = 20


def region(arms: int, seed: int) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """Lay straight roads out from a fork, with the hub at the end of the first and three communities on the rest."""
    random = np.random.default_rng([arms, seed])
    angles = 2 * np.pi * np.arange(arms) / arms
    tips = np.column_stack((np.cos(angles), np.sin(angles))) * random.uniform(0.25, 0.5, (arms, 1))
    places = [tips[0], tips[1], tips[-1] * random.uniform(0.5, 0.9), tips[1] * random.uniform(0.1, 0.4)]
    roads = gpd.GeoDataFrame(
        geometry=[shapely.LineString([(25, 0), tip + np.array([25, 0])]) for tip in tips], crs=4326
    )
    columns = {"name": ["Hub", "A", "B", "C"], "demand_gbps": random.choice([1, 20, 64], 4)}
    return roads, gpd.GeoDataFrame(columns, geometry=shapely.points(np.add(places, (25, 0))), crs=4326)


def main() -> None:
    header("Shape", "Proven", "`auto` above, mean", "Worst", "`exact` above, mean", "Worst", "Model, s")
    for shape, arms in (("Lines", 2), ("Stars", 3)):
        excesses = []
        seconds = []
        for seed in range(CASES):
            roads, towns = region(arms, seed)
            coarse = {"design.site_spacing_km": 7, "costs.shelter": 50_000}
            given = {"roads": roads, "communities": towns, "hub": "Hub"}
            started = time.perf_counter()
            joint = plan(**given, settings=coarse | {"design.method": "joint"}, time_limit=SECONDS).summary()
            seconds.append(time.perf_counter() - started)
            if joint["total"]["gap"] < 1e-6:
                staged = (plan(**given, settings=coarse | {"loading.method": method}) for method in ("auto", "exact"))
                excesses.append([design.summary()["cost"]["total"] / joint["cost"]["total"] - 1 for design in staged])
        figures = (f"{figure(column):.2%}" for column in np.array(excesses).T for figure in (np.mean, np.max))
        row(shape, f"{len(excesses)}/{CASES}", *figures, f"{np.mean(seconds):.0f}")


if __name__ == "__main__":
    main()
