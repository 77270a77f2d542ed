import pytest

from fibreplan.pipeline import check_design
from support.regions import NORTHWARD, design_of, roads_of, towns_of

ENDS = towns_of(South=(-114, 55), North=(-114, 56))
METRE = 1 / 111_330


def kilometres(design):
    assert design.communities["connected"].all()
    return round(design.summary()["trench_km"], 1)


def test_web_mercator_does_not_stretch_lengths():
    design = design_of(roads_of(NORTHWARD).to_crs(3857), ENDS.to_crs(3857))
    assert (kilometres(design), design.summary()["shelters"]) == (111.3, 2)


def test_a_town_between_vertices_attaches_where_it_stands():
    assert kilometres(design_of(roads_of(NORTHWARD), towns_of(A=(-114, 55), B=(-114, 55.25)))) == 27.8


@pytest.mark.parametrize(
    ("side_road", "repair"),
    [
        ([(-114, 55.5), (-113, 55.5)], "1 point where a line touches"),
        ([(-113.999999, 55.5), (-113, 55.5)], "1 point where a line touches"),
        ([(-114.3, 55.5), (-113, 55.5)], "1 crossing"),
    ],
)
def test_lines_meet_without_a_shared_vertex(side_road, repair):
    design = design_of(roads_of(NORTHWARD, side_road), towns_of(A=(-114, 55), B=(-113, 55.5)))
    assert kilometres(design) == 118.9 and set(design.trenches["kind"]) == {"road"}
    assert repair in design.summary()["warnings"][0]


def test_repeated_and_overlapping_lines_are_one_road():
    roads = roads_of([(-114, 55), (-114, 55.7)], [(-114, 56), (-114, 55.3)], [(-114, 55.7), (-114, 55)])
    design = design_of(roads, ENDS)
    assert kilometres(design) == 111.3 and set(design.trenches["kind"]) == {"road"}
    assert "merged 44.5 km of overlapping lines" in design.summary()["warnings"][0]


@pytest.mark.parametrize("way_round", [[], [[(-114, 55), (-113, 55), (-113, 56), (-114, 56)]]])
def test_a_gap_is_joined_by_one_trench_of_its_own(way_round, tmp_path):
    design = design_of(roads_of([(-114, 55), (-114, 55.5)], [(-114, 55.5 + 30 * METRE), (-114, 56)], *way_round), ENDS)
    assert kilometres(design) == 111.3
    assert design.trenches.query("kind == 'gap'")["length_m"].round().tolist() == [30]
    assert check_design(design.save(tmp_path)) == []


def test_a_gap_wider_than_any_drop_stays_open():
    roads = roads_of([(-114, 55), (-114, 55.5)], [(-114, 55.5 + 130 * METRE), (-114, 56)])
    design = design_of(roads, ENDS, {"communities.max_drop_km": 0.12})
    assert "do not lead to the hub" in design.communities["reason"].iloc[1]


@pytest.mark.parametrize(
    "lines", [[[(179.5, -17), (-179.5, -17)]], [[(179.5, -17), (180, -17)], [(-180, -17), (-179.5, -17)]]]
)
def test_a_road_across_the_180th_meridian_has_its_true_length(lines, tmp_path):
    design = design_of(roads_of(*lines), towns_of(West=(179.5, -17), East=(-179.5, -17)))
    assert kilometres(design) == 106.5
    assert design.trenches.bounds.eval("maxx - minx").max() <= 0.5
    assert check_design(design.save(tmp_path)) == []


@pytest.mark.parametrize("middle", [(-114, 55.49), (-114.1, 55.5)])
def test_a_town_near_both_sides_of_a_wide_gap_leads_to_the_far_one(middle, tmp_path):
    roads = roads_of([(-114, 55), (-114, 55.5)], [(-114, 55.5 + 500 * METRE), (-114, 56)])
    design = design_of(roads, towns_of(South=(-114, 55), Middle=middle, North=(-114, 56)))
    assert design.communities["connected"].all()
    assert design.summary()["trench_km"] < 118
    assert not design.summary()["warnings"]
    assert check_design(design.save(tmp_path)) == []
