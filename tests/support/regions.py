"""Small regions in longitude and latitude."""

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
    return plan(roads=roads, communities=towns, hub=towns["name"].iloc[0], settings=settings)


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
