"""Small regions in longitude and latitude."""

import json

import geopandas as gpd
import shapely

from fibreplan.pipeline import plan

NORTHWARD = [(-114, 55), (-114, 56)]


def roads_of(*lines, **columns):
    return gpd.GeoDataFrame(columns, geometry=[shapely.LineString(line) for line in lines], crs=4326)


def towns_of(columns=None, **points):
    """The first town is the hub in `design_of`."""
    geometry = [shapely.Point(point) for point in points.values()]
    return gpd.GeoDataFrame({"name": list(points), **(columns or {})}, geometry=geometry, crs=4326)


def design_of(roads, towns, settings=None):
    settings = {"communities.hub": towns["name"].iloc[0], **(settings or {})}
    return plan(roads=roads, communities=towns, settings=settings)


def forked_region():
    """A trunk of 222 km with a branch, a town off the road, a heavy demand and a town out of reach."""
    roads = roads_of([(-114, 55), (-114, 56), (-114, 57)], [(-114, 56), (-113, 56)])
    towns = towns_of(
        {"demand_gbps": [1, 64, 1, 3, 1]},
        Hub=(-114, 55),
        North=(-114, 57),
        East=(-113, 56),
        Aside=(-114.05, 55.2),
        Remote=(-117, 56),
    )
    return roads, towns


def km(x, y):
    """The point so many kilometres east and north of a place far inland, on the equator."""
    return round(25 + x / 111.319, 7), round(y / 110.574, 7)


def roads_km(*lines, **columns):
    return roads_of(*([km(*point) for point in line] for line in lines), **columns)


def towns_km(columns=None, **points):
    return towns_of(columns, **{name: km(*point) for name, point in points.items()})


def grid_km(size, step, random=None):
    """A square of streets; with `random`, their corners are shifted a little."""
    corner = {
        (x, y): (step * x, step * y)
        if random is None
        else step * random.uniform((x - 0.25, y - 0.25), (x + 0.25, y + 0.25))
        for x in range(size)
        for y in range(size)
    }
    streets = [
        (start, end)
        for start in corner
        for end in ((start[0] + 1, start[1]), (start[0], start[1] + 1))
        if end in corner
    ]
    return corner, [[corner[start], corner[end]] for start, end in streets]


def saved_as(layer, path):
    layer.to_file(path)
    return path


def box_km(west, south, east, north):
    return gpd.GeoDataFrame(geometry=[shapely.box(*km(west, south), *km(east, north))], crs=4326)


def by_name(design):
    return design.communities.set_index("name")


def edit_json(path, change):
    """Let `change` alter a file's content, or the properties of each of its features."""
    content = json.loads(path.read_text("utf-8"))
    for part in [feature["properties"] for feature in content["features"]] if "features" in content else [content]:
        change(part)
    path.write_text(json.dumps(content), "utf-8")


def ladder_region():
    """Two roads of 100 km, 20 km apart, with rungs every 50 km. The southern one joins the hub and East."""
    rungs = [[(x, -10), (x, 0), (x, 20)] for x in (0, 50, 100)]
    roads = roads_km([(0, 0), (50, 0), (100, 0)], [(0, 20), (50, 20), (100, 20)], *rungs)
    return roads, towns_km({"population": [9000, 500, 70]}, Hub=(0, 0), East=(100, 0), South=(50, -10))
