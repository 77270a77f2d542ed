import geopandas as gpd
import pytest
import shapely

from fibreplan.pipeline import InputError, check_design
from support.regions import design_of, roads_of, towns_of

DIRECT = [(0, 0), (0.2, 0)]
ROUND = [(0, 0), (0, 0.05), (0.2, 0.05), (0.2, 0)]
DIRECT_KM = 22.264
ROUND_KM = 33.321
ROADS = roads_of(DIRECT, ROUND, Highway=["Motorway", None], price=[None, "5,5"])
TOWNS = towns_of(A=(0, 0), B=(0.2, 0))


@pytest.fixture
def area(tmp_path):
    def write(*box, **columns):
        gpd.GeoDataFrame(columns, geometry=[shapely.box(*box)], crs=4326).to_crs(3857).to_file(tmp_path / "area.gpkg")
        return tmp_path / "area.gpkg"

    return write


@pytest.fixture
def dug(tmp_path):
    """The kilometres and the trench cost of a design that passes its check."""

    def design(settings, towns=TOWNS):
        result = design_of(ROADS, towns, settings)
        assert check_design(result.save(tmp_path / "out")) == []
        return pytest.approx((result.summary()["trench_km"], result.summary()["cost"]["trench"] / 1000), abs=0.03)

    return design


def test_a_class_has_its_own_price(dug):
    assert dug({"costs.trench_by_class": {"motorway": 25}}) == (DIRECT_KM, 25 * DIRECT_KM)
    assert dug({"costs.trench_by_class": {"motorway": 35}}) == (ROUND_KM, 20 * ROUND_KM)


def test_a_column_gives_the_price_where_it_is_filled(dug):
    assert dug({"costs.trench_column": "price"}) == (ROUND_KM, 5.5 * ROUND_KM)


def test_a_missing_column_lists_those_there_are():
    with pytest.raises(InputError, match=r"costs\.trench_column; the roads have: Highway, price"):
        design_of(ROADS, TOWNS, {"costs.trench_column": "cost"})


def test_a_surcharge_is_paid_inside_its_polygon_only(dug, area):
    assert dug({"costs.surcharge": area(0.05, -1, 0.1, 0.01)}) == (DIRECT_KM, 25 * DIRECT_KM)
    assert dug({"costs.surcharge": area(0.05, -1, 0.1, 0.01, factor=[9])}) == (ROUND_KM, 20 * ROUND_KM)


def test_a_drop_pays_the_surcharge_too(dug, area):
    towns = towns_of(A=(0, 0), B=(0, -0.1))
    assert dug({"costs.surcharge": area(-1, -1, 1, -0.05)}, towns) == (11.057, 30 * 11.057)


def test_even_a_narrow_area_is_avoided(dug, area):
    assert dug({"roads.avoid": area(0.1, -1, 0.1001, 0.01)}) == (ROUND_KM, 20 * ROUND_KM)


def test_a_drop_goes_round_an_area_or_is_reported(area):
    towns = towns_of(A=(0, 0), Behind=(0.1, 0.02), Inside=(0.1, 0.01))
    design = design_of(ROADS, towns, {"roads.avoid": area(0.02, 0.005, 0.18, 0.015)})
    (drop,) = design.trenches.query("kind == 'drop'").geometry
    assert not drop.intersects(shapely.box(0.02, 0.005, 0.18, 0.015))
    assert "area to avoid" in design.communities["reason"].iloc[2]


def test_clipping_leaves_out_roads_and_reports_communities(area):
    towns = towns_of(A=(0, 0), B=(0.2, 0), Beyond=(0.1, 0.05))
    for clip in ([0, -1, 1, 0.03], "0,-1,1,0.03", area(0, -1, 1, 0.03)):
        design = design_of(ROADS, towns, {"roads.clip": clip, "costs.trench_column": "price"})
        assert design.summary()["trench_km"] == DIRECT_KM
        assert "outside the boundary" in design.communities["reason"].iloc[2]


def test_a_box_that_holds_no_road_is_refused():
    with pytest.raises(InputError, match=r"no road is left within roads\.clip"):
        design_of(ROADS, TOWNS, {"roads.clip": [10, 10, 11, 11]})
