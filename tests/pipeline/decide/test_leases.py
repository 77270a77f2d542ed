import json

import pytest

from fibreplan.pipeline import Design, InfeasibleError, check_design
from support.regions import design_of, roads_of, towns_of

ROAD = [(0, 0), (0.3, 0)]
METRES = 33_395.85
HUB = 150_000
CABLE = 2.25


@pytest.fixture
def leased(tmp_path):
    """A checked design for a hub and one town, with fibre on offer."""

    def design(line=ROAD, gbps=1, roads=(ROAD,), town=(0.3, 0), settings=None, **terms):
        roads_of(line, **{name: [value] for name, value in terms.items()}).to_file(tmp_path / "fibre.geojson")
        towns = towns_of({"demand_gbps": [1, gbps]}, Hub=(0, 0), Town=town)
        result = design_of(roads_of(*roads), towns, {"existing.source": tmp_path / "fibre.geojson", **(settings or {})})
        assert check_design(result.save(tmp_path / "out")) == []
        assert result.summary()["civil"]["lower_bound"] <= result.summary()["civil"]["cost"]
        return result

    return design


def outcome(design):
    return set(design.trenches["kind"]), pytest.approx(design.summary()["cost"]["total"], abs=2)


def test_a_cheaper_lease_is_taken_and_needs_no_cable(leased, tmp_path):
    design = leased(strands=12, lease_per_m=4)
    assert outcome(design) == ({"lease"}, HUB + 4 * METRES)
    assert Design.load(tmp_path / "out").trenches["strand_limit"].tolist() == [12]


def test_a_dearer_lease_is_not(leased):
    assert outcome(leased(strands=12, lease_per_m=30)) == ({"road"}, HUB + (20 + CABLE) * METRES)


def test_a_lease_dearer_than_the_trench_but_cheaper_than_trench_and_cable_is_taken(leased):
    assert outcome(leased(strands=12, lease_per_m=21)) == ({"lease"}, HUB + 21 * METRES)


def test_the_config_gives_the_terms_that_a_line_lacks(leased):
    assert outcome(leased(settings={"existing.lease_per_m": 3})) == ({"lease"}, HUB + 3 * METRES)


@pytest.mark.parametrize("cables", ["shared", "per-link"])
def test_too_few_strands_bring_a_denser_technology(leased, cables):
    design = leased(gbps=8, strands=1, lease_per_m=4, settings={"loading.cables": cables})
    assert outcome(design) == ({"lease"}, 2 * HUB + 2 * 20_000 + 4 * METRES)
    assert design.routes[0]["hops"][0]["technology"] == "SONET"


@pytest.mark.parametrize(("gbps", "price", "cable"), [(50, 4, 2.85), (8, 19, CABLE)])
def test_or_digging_where_none_fits_or_it_costs_more(leased, gbps, price, cable):
    assert outcome(leased(gbps=gbps, strands=1, lease_per_m=price)) == ({"road"}, HUB + (20 + cable) * METRES)


def test_a_narrow_lease_that_is_the_only_way_is_named(leased):
    stubs = [(0, 0), (0, 0.01)], [(0.9, 0), (0.9, 0.01)]
    assert leased([(0, 0), (0.9, 0)], roads=stubs, town=(0.9, 0), strands=1).summary()["shelters"] == 2  # the reach
    with pytest.raises(InfeasibleError, match="too few strands"):
        leased([(0, 0), (0.9, 0)], gbps=50, roads=stubs, town=(0.9, 0), strands=1)


def test_fibre_beside_the_road_is_reached_by_gaps(leased):
    design = leased([(-0.1, 0.0005), (0.4, 0.0005)], roads=([(-0.2, 0), (0.5, 0)],), lease_per_m=4)
    assert outcome(design) == ({"lease", "gap"}, HUB + 4 * METRES + 2 * 55.29 * (20 + CABLE))


def test_fibre_joins_a_road_that_it_crosses(leased):
    roads = [(0, 0), (0, 0.2), (0.3, 0.2), (0.3, 0)]
    design = leased([(-0.1234, 0.0123), (0.4, 0.0123)], roads=(roads,), lease_per_m=4)
    assert design.summary()["lease"]["km"] == pytest.approx(METRES / 1000, abs=0.01)


def test_check_catches_a_lease_over_its_limit(leased, tmp_path):
    leased(gbps=8, strands=4)
    path = tmp_path / "out" / "trenches.geojson"
    content = json.loads(path.read_text())
    content["features"][0]["properties"]["strand_limit"] = 3
    path.write_text(json.dumps(content))
    assert check_design(path.parent) == ["strands: lease T1 needs 4, over its limit of 3 (Hub – Town)"]


@pytest.mark.parametrize(
    ("place", "shelter_cost", "drop_m"),
    [("0,0.45", HUB, 0), ("0.009,0.45", HUB, 995), ("0.2,0.45", 2 * HUB, 0), ("0,0", HUB, 0), ("5,5", 2 * HUB, 0)],
)
def test_an_existing_shelter_is_free_and_used_where_that_pays(tmp_path, place, shelter_cost, drop_m):
    (tmp_path / "shelters.csv").write_text(f"lat,lon\n0,-0.01\n{place}\n".replace("\n0,0\n", "\n0.000001,0\n"))
    towns = towns_of(Hub=(0, 0), Town=(0.9, 0))
    design = design_of(roads_of([(0, 0), (0.9, 0)]), towns, {"existing.shelters": tmp_path / "shelters.csv"})
    summary = design.summary()
    assert summary["cost"]["shelter"] == shelter_cost
    assert design.trenches.query("kind == 'drop'")["length_m"].sum() == pytest.approx(drop_m, abs=1)
    assert summary["civil"]["lower_bound"] <= summary["civil"]["cost"]
    assert check_design(design.save(tmp_path / "out")) == []


def test_a_lease_is_kept_for_the_traffic_that_fits_it(tmp_path):
    # The city's traffic is too much for both stretches, but the village's fits the first.
    village = (0.1, 0.05)
    city = (0.2, 0)
    roads = roads_of([(0, 0), city], [(0, 0), (0, 0.2), (0.1, 0.2), village])
    roads_of([(0, 0), village, city], strands=[1], lease_per_m=[1]).to_file(tmp_path / "fibre.geojson")
    towns = towns_of({"demand_gbps": [1, 1, 50]}, Hub=(0, 0), Village=village, City=city)
    summary = design_of(roads, towns, {"existing.source": tmp_path / "fibre.geojson"}).summary()
    assert summary["lease"]["km"] == pytest.approx(12.4, abs=0.1)
    assert summary["trench_km"] == pytest.approx(12.4 + 22.3, abs=0.1)
