"""A design goes back in as its own decisions, whatever it is made of."""

from typing import NamedTuple

import numpy as np
import pytest
import shapely

from fibreplan.pipeline import Design, check_design, plan
from fibreplan.pipeline.attach.tracing import edges_along, vertices_at
from fibreplan.pipeline.model.kinds import Kind
from fibreplan.pipeline.plan import prepare
from fibreplan.pipeline.support.report import Quiet
from support.regions import box_km, km, roads_km, saved_as, towns_km

ROAD = [(0, 0), (30, 0)]
RING = [(0, 0), (0, 10), (30, 10), (30, 0)]
PROTECTED = {"protection.min_population": 1}


class Region(NamedTuple):
    kinds: set[str]
    far: tuple[float, float]
    roads: tuple = (ROAD,)
    lease: list | None = None
    settings: dict | None = None
    hub: tuple[float, float] = (0, 0)
    water: tuple | None = None


REGIONS = {
    "only a lease": Region({"lease"}, (20.5, 0), lease=ROAD, hub=(2.3, 0)),
    "a drop to a lease": Region({"lease", "drop"}, (20.5, 3), lease=ROAD),
    "a lease beside the road": Region({"lease", "gap"}, (20.5, 0), lease=[(0, 0.03), (30, 0.03)], hub=(2.3, 0)),
    "a lease and a trench on one road": Region({"lease", "road"}, (20.5, 0), lease=ROAD, settings=PROTECTED),
    "a lease that closes a ring": Region(
        {"lease", "road", "gap"}, (30, 0), (RING,), [(0, -0.03), (30, -0.03)], PROTECTED
    ),
    "two drops": Region({"road", "drop"}, (25, 5), (ROAD, RING), settings=PROTECTED),
    "a very short drop": Region({"road", "drop"}, (20.5, 0.0015)),
    "a town just off the road": Region({"road"}, (20.5, 0.0008)),
    "a gap in the road": Region({"road", "gap"}, (30, 0), ([(0, 0), (10, 0)], [(10.05, 0), (30, 0)])),
    "a drop through water": Region({"road", "drop", "water"}, (20.5, 3), water=(5, 1, 35, 1.2)),
    "only radio": Region(set(), (9, 0), settings={"radio.enabled": True, "radio.cost": 1}),
}


def planner(region, folder):
    settings = {"roads.source": saved_as(roads_km(*region.roads), folder / "roads.geojson"), **(region.settings or {})}
    if region.lease:
        settings["existing.source"] = saved_as(roads_km(region.lease, strands=[24]), folder / "fibre.geojson")
    if region.water:
        settings["roads.water"] = saved_as(box_km(*region.water), folder / "water.geojson")
    towns = towns_km({"population": [10, 10], "demand_gbps": [0.1, 0.1]}, Hub=region.hub, Far=region.far)
    settings["communities.source"] = saved_as(towns, folder / "towns.geojson")
    return lambda more=None: plan(hub="Hub", settings=settings | (more or {}))


def metres_by_kind(design):
    return design.trenches.groupby("kind")["length_m"].sum().to_dict()


def traced(design, graph):
    kinds = [Kind[kind.upper()] for kind in design.trenches["kind"]]
    return edges_along(graph, zip(map(shapely.get_coordinates, design.trenches.geometry), kinds, strict=True))


@pytest.fixture(scope="module", params=REGIONS)
def first(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    again = planner(REGIONS[request.param], folder)
    design = again()
    assert set(design.trenches["kind"]) == REGIONS[request.param].kinds
    return design, design.save(folder / "design"), again


@pytest.mark.parametrize("settings", [{"keep": "design.gpkg"}, {"keep": "design.gpkg", "built": ""}])
def test_a_design_is_its_own_decisions(first, settings, tmp_path):
    design, folder, again = first
    second = again({f"design.{key}": folder / name for key, name in settings.items()})
    assert metres_by_kind(second) == pytest.approx(metres_by_kind(design), abs=0.02)
    assert len(second.trenches) == len(design.trenches) and "new" not in set(second.trenches.get("status", ()))
    cost = design.summary()["cost"]
    total = cost["radio"] if "built" in settings else cost["total"]
    assert second.summary()["cost"]["total"] == pytest.approx(total, abs=1)
    assert check_design(second.save(tmp_path / "second")) == []


def test_a_design_is_found_in_a_graph_that_knows_nothing_of_it(first):
    design = Design.load(first[1])
    attached = prepare(design.config, Quiet())
    found = traced(design, attached.graph)
    lengths = [attached.graph.length_m[edges].sum() for edges in found]
    assert lengths == pytest.approx(design.trenches["length_m"].tolist(), abs=0.01)
    assert len({edge for edges in found for edge in edges}) == sum(map(len, found))
    shelters = vertices_at(attached.graph.segments, shapely.get_coordinates(design.shelters.geometry))
    assert attached.vertex[0] in shelters and set(shelters) <= set(attached.graph.vertex_of_node)


def test_two_trenches_in_one_place_stay_two(tmp_path):
    twins = roads_km(ROAD, [(30, 0), (30, 2)], [(30, 0), (30, 2)], kind=["road", "drop", "drop"])
    design = planner(Region(set(), (30, 2), settings=PROTECTED), tmp_path)(
        {"design.keep": saved_as(twins, tmp_path / "twins.geojson")}
    )
    assert metres_by_kind(design) == pytest.approx({"road": 30_000, "drop": 4000}, abs=1)


def test_what_no_longer_fits_is_not_found(tmp_path):
    design = planner(Region(set(), (20.5, 3)), tmp_path)()
    graph = prepare(planner(Region(set(), (25, 0)), tmp_path)().config, Quiet()).graph
    found = dict(zip(design.trenches["kind"], traced(design, graph), strict=True))
    assert not len(found["drop"])
    assert -0.01 < graph.length_m[found["road"]].sum() - metres_by_kind(design)["road"] < 1000
    across = np.array([km(5, -1), km(5, 1)])
    beyond = np.array([km(20, 0), km(31, 0)])
    crossing, overlapping = edges_along(graph, [(across, Kind.ROAD), (beyond, Kind.ROAD)])
    assert not len(crossing) and 10_000 <= graph.length_m[overlapping].sum().round() < 11_000
    assert vertices_at(graph.segments, np.array([km(20.5, 3)])).tolist() == [-1]
