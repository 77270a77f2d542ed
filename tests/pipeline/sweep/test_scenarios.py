import re
from pathlib import Path

import pytest

from fibreplan.pipeline.sweep.scenarios import scenarios_of
from fibreplan.pipeline.sweep.vary import split_values


@pytest.mark.parametrize(
    "values",
    [
        ["1e5", "250000"],
        ["St. John's", "L'Anse", '"Banff, Alberta"'],
        ['["trunk", "a]"]', "[1, [2, 3]]", "{a = 1, b = 2}"],
        [r"C:\roads\a.shp", r"'C:\b,c\'", r'"a\",b"'],
    ],
)
def test_values_are_split_at_outer_commas(values):
    assert split_values("key", ",".join(values)) == values


def test_folder_names_are_safe_and_distinct():
    hubs = ["../up", "up", "UP", "a/b", "a:b", "Montréal.", "é" * 300, "é" * 301]
    names = [scenario.name for scenario in scenarios_of({}, {}, {"design.reach_km": ["50"], "communities.hub": hubs})]
    assert len({name.casefold() for name in names}) == len(hubs)
    assert all(re.fullmatch(r"reach_km-50__hub-[\w-]+", name) and len(name.encode()) <= 80 for name in names)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("design.reach=50,70", "Did you mean design.reach_km"),
        ("design.reach_km=50,far", "design.reach_km=far"),
        ("design.reach_km", "KEY=VALUE"),
        ("design.reach_km=50,", "empty"),
        ("costs.shelter=1e5,100000", "same settings"),
        ("costs.shelter=100,000", "100000"),
        ("roads.clip=[1,2,3,4", "no partner"),
        ("roads.avoid=absent.gpkg", "absent.gpkg cannot be read"),
        ("design.seed=1 --vary design.seed=2", "twice"),
        ("design.seed=1,2 --seed 3", "also fixed"),
        ("design.seed=1,2 --out roads.shp", "not a folder"),
    ],
)
def test_mistakes_are_refused_before_any_work(sweep, arguments, message):
    outcome = sweep("--vary", *arguments.split())
    assert outcome.status == 2 and message in outcome.err
    assert "Reading" not in outcome.err and not Path("output").exists()


def test_a_table_of_the_users_own_is_kept(sweep):
    Path("comparison.csv").write_text("mine")
    assert sweep("--vary", "design.seed=1", "--out", ".").status == 2
    assert Path("comparison.csv").read_text() == "mine"
