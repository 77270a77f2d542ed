import networkx as nx
import numpy as np
import shapely

from fibreplan.pipeline.export import backdrop as module
from fibreplan.pipeline.export.backdrop import backdrop
from fibreplan.pipeline.model.kinds import Kind, traits_of
from fibreplan.pipeline.model.segments import Segments


def segments_of(lonlat, ends, kind=Kind.ROAD):
    lonlat = np.array(lonlat, float)
    return Segments(lonlat, np.array(ends), traits_of(kind, np.ones(len(ends))), tuple(lonlat.mean(axis=0)))


def test_a_small_network_is_kept_whole_with_its_lone_ring():
    roads = segments_of([(0, 0), (1, 0), (1, 1), (3, 0), (4, 0)], [(0, 1), (1, 2), (2, 0), (3, 4)])
    assert backdrop(roads).geometry[0].equals(shapely.multilinestrings(roads.lines))


def test_leased_fibre_is_no_road():
    assert backdrop(segments_of([(0, 0), (1, 0)], [(0, 1)], Kind.LEASE)).empty


def test_lines_are_cut_at_the_180th_meridian():
    lines = backdrop(segments_of([(179, 0), (180, 0), (181, 0)], [(0, 1), (1, 2)])).geometry[0]
    assert sorted(line.bounds for line in lines.geoms) == [(-180, 0, -179, 0), (179, 0, 180, 0)]


def test_a_dense_network_thins_to_connected_roads_that_cover_each_piece():
    side = 200
    number = np.arange(side * side).reshape(side, side)
    ends = np.vstack([np.column_stack((grid[:-1].ravel(), grid[1:].ravel())) for grid in (number, number.T)])
    ends = ends[(ends // side < 60).sum(axis=1) != 1]  # an island
    lonlat = np.column_stack(np.divmod(number.ravel(), side)) + np.random.default_rng(0).random((side**2, 2)) / 3
    roads = segments_of(lonlat / 100, ends)
    thinned = backdrop(roads).geometry[0]
    assert thinned.length < 0.6 * shapely.multilinestrings(roads.lines).length
    assert shapely.distance(thinned, shapely.points(roads.lonlat[::97])).max() < 0.1
    assert nx.number_connected_components(nx.Graph((line.coords[0], line.coords[-1]) for line in thinned.geoms)) == 2


def test_a_winding_road_is_simplified_to_the_budget(monkeypatch):
    monkeypatch.setattr(module, "MOST_POINTS", 500)
    along = np.linspace(0, 1, 20_000)
    lonlat = np.column_stack((along, np.sin(100 * along) / 50))
    line = backdrop(segments_of(lonlat, np.column_stack((np.arange(19_999), np.arange(1, 20_000))))).geometry[0]
    assert 100 < shapely.get_num_coordinates(line) <= 500
    assert shapely.distance(line, shapely.points(lonlat[::50])).max() < 0.002
