from dataclasses import replace

import pandas as pd
import pytest

from fibreplan.pipeline import check_design, plan
from fibreplan.pipeline.check import verify
from support.regions import box_km, roads_km, saved_as, towns_km

ROADS = roads_km([(0, 0), (10, 0)], [(10, 0), (20, 0)], highway=["motorway", "primary"], price=[30, 7])
ROCK = box_km(5, -5, 25, 5)


@pytest.fixture
def designed(tmp_path):
    """Designs a trench along both roads, and a drop."""

    def design(settings=None, areas=None):
        if areas is not None:
            settings = (settings or {}) | {"costs.surcharge": saved_as(areas, tmp_path / "rock.geojson")}
        roads = saved_as(ROADS, tmp_path / "roads.geojson")
        result = plan(roads=roads, communities=towns_km(Hub=(0, 0), Far=(20, 2)), hub="Hub", settings=settings)
        assert check_design(result.save(tmp_path / "design")) == []
        return result

    return design


def at_one_rate(design, kind, rate):
    """The design with another price for some trenches."""
    trenches = design.trenches.copy()
    rows = trenches["kind"] == kind
    trenches.loc[rows, "rates"] = [f"{metres:.3f}@{rate}" for metres in trenches.loc[rows, "length_m"]]
    trenches.loc[rows, "cost"] = (rate * trenches.loc[rows, "length_m"]).round(2)
    return replace(design, trenches=trenches)


def mispriced(design, folder):
    return [fault for fault in check_design(design.save(folder / "design")) if "against" in fault]


@pytest.mark.parametrize(
    ("kind", "rate", "words"),
    [
        ("road", 1, "has a rate of 1 a metre, against 20 by rock.geojson"),
        ("road", 20, "against {thousands:.0f},"),
        ("road", 40, "against {thousands:.0f},"),
        ("road", 99, "has a rate of 99 a metre, against 40"),
        ("drop", 20, "has a rate of 20 a metre, against 40"),
    ],
)
def test_prices_are_those_of_the_surcharged_areas(designed, tmp_path, kind, rate, words):
    design = designed(areas=ROCK)
    (fault,) = mispriced(at_one_rate(design, kind, rate), tmp_path)
    thousands = design.trenches.query("kind == 'road'")["cost"].sum() // 1000
    assert fault.startswith("inputs: trench") and words.format(thousands=thousands) in fault


@pytest.mark.parametrize("areas", [box_km(8, -5, 25, 5), ROCK.assign(factor=3), box_km(50, 0, 60, 5)])
def test_an_area_that_has_changed_is_noticed(designed, tmp_path, areas):
    designed(areas=ROCK)
    saved_as(areas, tmp_path / "rock.geojson")
    assert "by rock.geojson" in check_design(tmp_path / "design")[0]


@pytest.mark.parametrize(
    "areas",
    [
        pd.concat([ROCK.assign(factor=3), box_km(8, -1, 12, 1).assign(factor=5), box_km(1, -1, 6, 1)]),
        pd.concat([box_km(5, 0, 15, 5), box_km(5, -5, 15, 0)]),
        ROCK.assign(factor=2 / 3),
        ROCK.assign(factor=0),
    ],
    ids=["overlapping", "along their edge", "cheaper", "free"],
)
def test_a_right_design_passes_with_its_areas_and_without(designed, tmp_path, areas):
    designed({"costs.trench_by_class": {"motorway": 35}, "costs.off_road_factor": 0.5}, areas)
    (tmp_path / "rock.geojson").unlink()
    verdict = verify(tmp_path / "design")
    assert verdict.violations == [] and verdict.gone == [f"costs.surcharge ({tmp_path / 'rock.geojson'})"]
    assert "the prices of trenches, beyond that the settings allow them" in verdict.unverified


@pytest.mark.parametrize(("factor", "least"), [(3, 20), (0.5, 10)])
def test_without_the_areas_a_price_must_be_one_that_the_settings_allow(designed, tmp_path, factor, least):
    design = designed(areas=ROCK.assign(factor=factor))
    (tmp_path / "rock.geojson").unlink()
    (fault,) = mispriced(at_one_rate(design, "road", 1), tmp_path)
    assert fault.startswith("cost: trench") and f"a rate of 1 a metre, against {least} by the settings" in fault


@pytest.mark.parametrize(
    ("settings", "rate"), [({"costs.trench_by_class": {"motorway": 35}}, 20), ({"costs.trench_column": "price"}, 7)]
)
def test_each_road_has_its_own_price_and_not_another_road_s(designed, tmp_path, settings, rate):
    (fault,) = mispriced(at_one_rate(designed(settings), "road", rate), tmp_path)
    assert fault.endswith("by roads.geojson (Hub – Far)")
