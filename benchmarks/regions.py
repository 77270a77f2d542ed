"""Large regions made from Colorado."""

from pathlib import Path

import numpy as np
import osmium
import pandas as pd

_JOINS_A_SIDE = 40


def nine_colorados(colorado: Path, folder: Path) -> tuple[Path, Path]:
    """Mirror the roads and the communities three by three, and join the copies along their borders."""
    ways = []
    for way in osmium.FileProcessor(colorado / "roads.osm.pbf").with_locations():
        if isinstance(way, osmium.osm.Way):
            ways.append(
                (dict(way.tags), [(node.ref, node.lon, node.lat) for node in way.nodes if node.location.valid()])
            )
    points = pd.DataFrame([point for _, line in ways for point in line], columns=["id", "lon", "lat"]).drop_duplicates(
        "id"
    )
    number = dict(zip(points["id"], range(1, len(points) + 1), strict=True))
    lonlat = points[["lon", "lat"]].to_numpy()
    low = lonlat.min(axis=0) - 0.001
    size = lonlat.max(axis=0) + 0.001 - low
    tiles = [np.array((x, y)) for x in range(3) for y in range(3)]

    def mirrored(places: np.ndarray, tile: np.ndarray) -> np.ndarray:
        share = (places - low) / size
        return low + size * (tile - 1 + np.where(tile == 1, share, 1 - share))

    roads = folder / "nine.osm.pbf"
    with osmium.SimpleWriter(roads) as writer:
        for copy, tile in enumerate(tiles):
            for node, place in enumerate(mirrored(lonlat, tile).tolist(), copy * len(points) + 1):
                writer.add_node(osmium.osm.mutable.Node(id=node, location=place))
        lines = [
            (tags, [copy * len(points) + number[point[0]] for point in line])
            for copy in range(9)
            for tags, line in ways
        ]
        lines += [({"highway": "primary"}, join) for join in _joins(lonlat)]
        for way, (tags, nodes) in enumerate(lines, 1):
            writer.add_way(osmium.osm.mutable.Way(id=way, nodes=nodes, tags=tags))
    towns = pd.read_csv(colorado / "communities.csv")
    copies = []
    for copy, tile in enumerate(tiles):
        lon, lat = mirrored(towns[["lon", "lat"]].to_numpy(), tile).T
        copies.append(towns.assign(name=towns["name"] + f" {copy + 1}", lon=lon, lat=lat))
    pd.concat(copies).to_csv(folder / "nine.csv", index=False)
    return roads, folder / "nine.csv"


def _joins(lonlat: np.ndarray) -> list[list[int]]:
    """Pair the points nearest to each border with their mirror images."""
    joins = []
    for axis, step in ((0, 3), (1, 1)):
        strip = pd.cut(lonlat[:, 1 - axis], _JOINS_A_SIDE, labels=False)
        by_strip = pd.Series(lonlat[:, axis]).groupby(strip)
        for copy in range(9):
            place = (copy // 3, copy % 3)[axis]
            if place < 2:
                nearest = by_strip.idxmax() if place else by_strip.idxmin()
                joins += [[own * len(lonlat) + point + 1 for own in (copy, copy + step)] for point in nearest.tolist()]
    return joins


def schools(folder: Path, count: int = 2300) -> Path:
    """Scatter schools over Denver and its suburbs."""
    lon, lat = np.random.default_rng(0).normal((-104.95, 39.75), (0.25, 0.3), (count, 2)).T
    names = [f"School {number}" for number in range(count)]
    pd.DataFrame({"name": names, "lon": lon, "lat": lat, "population": 500}).to_csv(folder / "schools.csv", index=False)
    return folder / "schools.csv"


def scattered_pairs(communities: Path, folder: Path, count: int = 30) -> Path:
    """Pair communities at random, each at most once."""
    names = pd.read_csv(communities)["name"].drop_duplicates(keep=False)
    ends = np.random.default_rng(0).choice(names, (count, 2), replace=False)
    pd.DataFrame(ends, columns=["from", "to"]).assign(gbps=1).to_csv(folder / "pairs.csv", index=False)
    return folder / "pairs.csv"
