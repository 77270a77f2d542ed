import re

import pytest

from fibreplan.pipeline.config import read_config
from fibreplan.pipeline.support.errors import InfeasibleError, InputError
from support.regions import NORTHWARD, design_of, roads_of, towns_of

ONLY_CONVERTS = [{"from": "SONET", "to": "DWDM", "cost": 1, "delay": 0}]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"design.reach": 70}, "Did you mean design.reach_km?"),
        ({"reach_km": 70}, "Did you mean design.reach_km?"),
        ({"design.max_delay": 3}, "Did you mean loading.max_delay?"),
        ({"cost.shelter": 1}, "Did you mean costs?"),
        ({"roads.clipp": "a.gpkg"}, "Did you mean roads.clip?"),
        ({"costs.trench_by_clas": {"track": 1}}, "Did you mean costs.trench_by_class?"),
        ({"design.reach_km": 0}, "A signal must be able to travel"),
        ({"design.reach_km": "70 km"}, "no unit"),
        ({"design.reach_km": True}, "not true or false"),
        ({"loading.max_delay": -1}, "No route has a negative delay"),
        ({"roads.clip": [1, 2, 3]}, "roads.clip: should be four numbers"),
        ({"roads.clip": 5}, "roads.clip: should be four numbers"),
        ({"roads.clip": [51, -114, 53, -113]}, "roads.clip: should be [west, south, east, north]"),
        ({"roads.clip": [1, 2, float("nan"), 4]}, "roads.clip: should be [west, south, east, north]"),
        ({"costs.trench_by_class": 5}, "such as {motorway = 35"),
        ({"costs.trench_by_class": {"track": -1}}, "costs.trench_by_class.track: should be greater"),
        ({"roads.source": "a.shp", "roads.place": "Acme"}, "roads.place: cannot be set together with roads.source"),
        ({"cables": [{"strands": 12}]}, "cables[1].cost_per_m: is missing"),
        ({"technologies": [{"name": "OTN", "gbps_per_strand": 100}]}, "give [[equipment]] rows"),
        ({"equipment": [{"from": "GE", "to": "SONNET", "cost": 1, "delay": 0}]}, "is for GE, SONNET"),
    ],
)
def test_a_fault_takes_one_line_with_its_fix(settings, message):
    with pytest.raises(InputError, match=re.escape(message)) as refusal:
        read_config(settings)
    assert len(str(refusal.value).splitlines()) == 2


def test_all_faults_come_at_once_and_an_override_is_marked(tmp_path):
    path = tmp_path / "config.toml"
    path.write_text('[roads]\nsource = "a"\nplace = "b"\nclip = [1]\n[design]\nreach = 1\n')
    with pytest.raises(InputError) as refusal:
        read_config(path, {"design.reach_km": 0})
    keys = [line.split(":")[0].strip() for line in str(refusal.value).splitlines()[1:]]
    assert keys == ["roads.place", "roads.clip", "design.reach_km (given as an override)", "design.reach"]


@pytest.mark.parametrize("settings", [{"equipment": []}, {"equipment": ONLY_CONVERTS}, {"loading.max_delay": 0}])
def test_settings_that_forbid_regeneration_allow_a_short_network_only(settings):
    short = design_of(roads_of(NORTHWARD), towns_of(A=(-114, 55), B=(-114, 55.25)), settings)
    assert round(short.summary()["trench_km"], 1) == 27.8
    with pytest.raises(InfeasibleError, match=r"equipment|max_delay"):
        design_of(roads_of(NORTHWARD), towns_of(A=(-114, 55), B=(-114, 56)), settings)
