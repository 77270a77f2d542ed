"""design.edits, from a file as QGIS would save it."""

import geopandas as gpd
import pytest
import shapely

from fibreplan.pipeline import InfeasibleError, InputError, check_design, plan
from support.regions import by_name, km, ladder_region, roads_km, saved_as, towns_km


def line(*points):
    return shapely.LineString([km(*point) for point in points])


def point(x, y):
    return shapely.Point(km(x, y))


def box(west, south, east, north):
    return shapely.box(*km(west, south), *km(east, north))


def layer_of(*edits):
    rows = [{"action": action, **(columns[0] if columns else {})} for action, _, *columns in edits]
    return gpd.GeoDataFrame(rows, geometry=[shape for _, shape, *_ in edits], crs=4326)


def dug_km(design, shape):
    """Measure the trench that lies on a line."""
    return round(design.trenches.union_all().intersection(shape.buffer(1e-6, cap_style="flat")).length * 111)


@pytest.fixture
def edited(tmp_path):
    """Designs the ladder, or another region, with some edits. The design must pass `check`."""

    def design(*edits, region=None, **settings):
        roads, towns = region or ladder_region()
        settings = {key.replace("__", "."): value for key, value in settings.items()}
        found = plan(
            roads=saved_as(roads, tmp_path / "roads.geojson"),
            communities=saved_as(towns, tmp_path / "towns.geojson"),
            hub="Hub",
            settings={"design.edits": saved_as(layer_of(*edits), tmp_path / "edits.geojson"), **settings},
        )
        assert check_design(found.save(tmp_path / "design")) == []
        return found

    return design


EASTERN = line((50, 0), (100, 0))
NORTHERN = line((50, 20), (100, 20))


def test_a_line_that_is_roughly_drawn_closes_the_road_beside_it(edited):
    design = edited(("avoid", line((55, 0.2), (70, -0.1), (95, 0.15))))
    assert (dug_km(design, EASTERN), dug_km(design, NORTHERN)) == (0, 50)


def test_a_road_may_cross_the_line_even_if_it_bends_there(edited):
    roads = roads_km([(0, -20), (0, -0.1), (0.15, -0.1), (0.15, 20)], [(0, -20), (9, -20), (9, 20), (0.15, 20)])
    design = edited(("avoid", line((-5, 0), (5, 0))), region=(roads, towns_km(Hub=(0, -20), North=(0.15, 20))))
    assert design.summary()["trench_km"] == pytest.approx(40.15, abs=0.01)


def test_the_other_carriageway_is_closed_too(edited):
    roads = roads_km([(0, 0), (20, 0)], [(0, 0), (0, 0.04), (20, 0.04), (20, 0)], [(0, 0), (10, -9), (20, 0)])
    design = edited(("avoid", line((0, 0), (20, 0))), region=(roads, towns_km(Hub=(0, 0), East=(20, 0))))
    assert dug_km(design, line((0, 0), (10, -9), (20, 0))) == 27


def test_no_trench_off_the_road_takes_the_place_of_a_closed_road(edited):
    region = roads_km([(0, 0), (50, 0)]), towns_km(Hub=(0, 0), West=(10, 0), East=(50, 0))
    design = edited(("avoid", line((20, 0), (25, 0))), region=region)
    assert by_name(design)["connected"].to_dict() == {"Hub": True, "West": True, "East": False}


@pytest.mark.parametrize(("kind", "kinds"), [("lease", {"road"}), ("road", {"lease"}), (None, set())])
def test_a_line_of_one_kind_spares_the_other(edited, tmp_path, kind, kinds):
    fibre = saved_as(roads_km([(50, 0), (100, 0)]), tmp_path / "fibre.geojson")
    trenches = edited(("avoid", EASTERN, {"kind": kind}), existing__source=fibre).trenches
    assert set(trenches[trenches.intersects(point(75, 0).buffer(1e-4))]["kind"]) == kinds


@pytest.mark.parametrize("avoided", [line((70, 0), (80, 0)), box(70, -1, 80, 1)], ids=["line", "area"])
def test_of_keeping_and_avoiding_the_later_wins(edited, avoided):
    kept = edited(("avoid", avoided), ("keep", EASTERN))
    assert dug_km(kept, EASTERN) == 50 and set(kept.trenches["kind"]) == {"road"}
    assert dug_km(edited(("keep", EASTERN), ("avoid", avoided)), EASTERN) == 40


def test_an_edit_overrides_design_keep_but_not_what_is_built(edited, tmp_path):
    drawn = saved_as(roads_km([(50, 0), (100, 0)]), tmp_path / "drawn.geojson")
    assert dug_km(edited(("avoid", EASTERN), design__keep=drawn), EASTERN) == 0
    assert dug_km(edited(("avoid", EASTERN), design__built=drawn), EASTERN) == 50


def test_shelters_keep_clear_of_where_they_are_forbidden(edited):
    design = edited(("keep", point(50, 0)), ("no_shelter", box(31, -5, 60, 5)), ("no_shelter", point(70, 0)))
    places = design.shelters.geometry
    assert len(places) > 1 and not places.intersects(box(30.7, -5, 60.3, 5) | box(69.7, -1, 70.3, 1)).any()
    pinned = edited(("no_shelter", box(31, -5, 60, 5)), ("keep", point(50, 0)))
    assert pinned.shelters.query("kept").geometry.tolist() == [point(50, 0)]


def test_a_hub_cannot_do_without_its_shelter(edited):
    with pytest.raises(InfeasibleError, match=r"edits.geojson, feature 1 forbids the shelter that Hub must have"):
        edited(("no_shelter", point(0.1, 0)))


def test_communities_are_added_moved_changed_and_removed(edited):
    roads, towns = ladder_region()
    design = edited(
        ("community", point(50, 20), {"name": "=New", "population": "1,200", "County": "B", "colour": "red"}),
        ("community", point(100, 20), {"name": "east", "protect": "yes"}),
        ("community", None, {"name": "East", "demand_mbps": 2500}),
        ("remove", point(50, -10), {"name": "South"}),
        region=(roads, towns.assign(county="A")),
        communities__unreachable="fail",
    )
    towns = by_name(design)
    assert towns["id"].to_dict() == {"Hub": "C1", "East": "C2", "South": "C3", "=New": "C4"}
    assert towns["population"].tolist() == [9000, 500, 70, 1200] and towns["county"].tolist() == [*"AAAB"]
    assert towns.loc["East", ["geometry", "demand_gbps", "protected"]].tolist() == [point(100, 20), 2.5, True]
    assert not towns.loc["South", "connected"] and towns.loc["South", "reason"].startswith("removed by an edit")
    assert any('did not use "colour"' in warning for warning in design.summary()["warnings"])


def test_namesakes_are_told_by_their_point_or_their_id_and_a_later_edit_restores_one(edited):
    roads, towns = ladder_region()
    design = edited(
        ("remove", point(52, -9), {"name": "Twin"}),
        ("remove", point(99, 0), {"name": "Twin"}),
        ("community", point(50, -5), {"name": "Twin", "id": "C2"}),
        region=(roads, towns.assign(name=["Hub", "Twin", "Twin"])),
    )
    assert design.communities["connected"].tolist() == [True, True, False]
    assert design.communities.geometry[1] == point(50, -5)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (("aviod", EASTERN), 'feature 1: "aviod" is no action. Give it a column action with one of: avoid, keep'),
        ((None, EASTERN), "feature 1: it has no action"),
        (("avoid", point(1, 1)), "feature 1: avoid needs a line or a polygon, not a point"),
        (("keep", None), "feature 1: keep needs a line or a point, and this has no shape"),
        (("community", point(1, 1)), "feature 1: community needs the community's name"),
        (("remove", point(1, 1), {"name": "Eest"}), 'no community is called "Eest". Did you mean East'),
        (("remove", point(0, 0), {"name": "Hub"}), "The edits remove the hub, Hub"),
        (("community", point(1, 1), {"name": "A", "hub": "maybe"}), 'feature 1: hub "maybe" should be yes or no'),
        (("avoid", box(-9, -20, 120, 30)), "feature 1 leaves no road"),
    ],
)
def test_a_faulty_edit_is_named(edited, edit, words):
    with pytest.raises(InputError, match=words):
        edited(edit)


def test_layers_in_a_projection_apply_one_after_another(tmp_path):
    path = tmp_path / "edits.gpkg"
    layer_of(("Keep", EASTERN)).to_crs(32735).to_file(path, layer="lines")
    layer_of(("AVOID ", box(70, -1, 80, 1))).rename(columns={"action": "Action"}).to_file(path, layer="areas")
    layer_of(("keep", point(1, 1))).iloc[:0].to_file(path, layer="points")
    roads, towns = ladder_region()
    assert dug_km(plan(roads=roads, communities=towns, settings={"design.edits": path}), EASTERN) == 40


def test_check_finds_edits_that_a_design_does_not_heed(edited, tmp_path):
    design = edited(("community", None, {"name": "East"}))
    later = layer_of(
        ("avoid", line((60, 0), (60.2, 0))),
        ("avoid", line((10, 0.1), (20, 0.1))),
        ("avoid", box(49, -6, 51, -5)),
        ("avoid", line((25, -5), (25, 5))),
        ("no_shelter", design.shelters.geometry.iloc[-1]),
        ("keep", NORTHERN),
        ("remove", None, {"name": "East"}),
    )
    saved_as(later, tmp_path / "edits.geojson")
    violations = " ".join(check_design(tmp_path / "design"))
    assert [number for number in range(1, 7) if f"edits.geojson, feature {number}" in violations] == [1, 2, 3, 5, 6]
    assert "East (feature 2) is removed" in violations


def test_an_edit_can_make_the_hub_that_the_config_names_no_hub(edited):
    design = edited(
        ("community", None, {"name": "East", "hub": "yes"}), ("community", None, {"name": "Hub", "hub": "no"})
    )
    assert design.hubs == ["C2"]
