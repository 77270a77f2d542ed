"""Lines that are not roads, and roads that do not meet."""

import pytest

from support.regions import design_of, roads_km, towns_km

SHORT = [(0, 0), (10, 0)]
ROUND = [(0, 0), (0, 5), (10, 5), (10, 0)]
ENDS = towns_km(Hub=(0, 0), Town=(10, 0))


@pytest.mark.parametrize(
    ("column", "marked", "plain"),
    [
        ("featurecla", "Ferry", "Road"),
        ("ROADCLASS", "Winter", "Collector"),
        ("MTFCC", "S1710", "S1400"),
        ("fclass", "cycleway", "primary"),
        ("highway", "proposed", "primary"),
        ("STATUS", "Abandoned", "Open"),
        ("winter_road", "yes", None),
    ],
)
def test_what_is_no_road_is_left_out_and_counted(column, marked, plain):
    summary = design_of(roads_km(SHORT, ROUND, **{column: [marked, plain]}), ENDS).summary()
    assert round(summary["trench_km"]) == 20 and "1 line" in summary["warnings"][0]


@pytest.mark.parametrize(("use_private", "length"), [(True, 10), (False, 20)])
def test_private_roads_are_counted_and_can_be_left_out(use_private, length):
    roads = roads_km(SHORT, ROUND, highway=["residential"] * 2, access=["private", None])
    summary = design_of(roads, ENDS, {"roads.use_private": use_private}).summary()
    assert round(summary["trench_km"]) == length
    assert ("1 private road" in " ".join(summary["warnings"])) == use_private


@pytest.mark.parametrize(("tunnel", "length"), [("T", 30), ("F", 10)])
def test_a_tunnel_does_not_meet_the_road_above(tunnel, length):
    roads = roads_km(
        [(0, 0), (10, 0), (10, -5), (5, -5)], [(5, -5), (5, 5)], tunnel=["F", tunnel], name=["High St", "Low St"]
    )
    design = design_of(roads, towns_km(Hub=(0, 0), Town=(5, 5)))
    assert round(design.summary()["trench_km"]) == length
    assert set("; ".join(design.trenches["roads"]).split("; ")) == {"High St", "Low St"}
    assert ("tunnel_m" in design.trenches) == (tunnel == "T")
