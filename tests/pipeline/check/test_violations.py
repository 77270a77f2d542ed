import json
import re
import subprocess
import sys

import pytest

from fibreplan.pipeline import InputError, check_design


def edit(folder, name, change):
    content = json.loads((folder / name).read_text())
    change(content)
    (folder / name).write_text(json.dumps(content))


def first(content):
    return content["features"][0]["properties"]


def assert_caught(folder, pattern):
    violations = check_design(folder)
    assert any(re.match(pattern, violation) for violation in violations), violations


def test_a_fresh_design_passes(saved_design):
    assert check_design(saved_design) == []


def move_a_trench(content):
    for point in content["features"][0]["geometry"]["coordinates"]:
        point[0] += 0.001


@pytest.mark.parametrize(
    ("name", "change", "pattern"),
    [
        ("trenches.geojson", move_a_trench, "continuity: .*hop"),
        ("trenches.geojson", lambda content: first(content).update(length_m=1), "length: trench"),
        ("trenches.geojson", lambda content: first(content).update(cost=1), "cost: trench"),
        ("trenches.geojson", lambda content: first(content).update(strands_used=0), "strands: trench .* states"),
        ("trenches.geojson", lambda content: content["features"].pop(), "ids: .* not in the design"),
        ("cables.geojson", lambda content: content["features"].pop(), "strands: trench .* needs"),
        ("cables.geojson", lambda content: first(content).update(cost=1), "cost: cable"),
        ("cables.geojson", lambda content: first(content).update(strands=1000), "strands: cable"),
        ("cables.geojson", lambda content: first(content).update(id="T1"), "ids: T1 is used 2 times"),
        ("shelters.geojson", lambda content: first(content).update(cost=1), "cost: shelter"),
        ("shelters.geojson", lambda content: first(content).update(equipment_cost=1), "cost: the equipment"),
        (
            "shelters.geojson",
            lambda content: content["features"][1]["properties"].update(equipment=""),
            "equipment: .* lacks",
        ),
        (
            "communities.geojson",
            lambda content: content["features"][4]["properties"].update(reason=None),
            "demand: .* reason",
        ),
        ("routes.json", lambda content: content["routes"].pop(), "demand: no route"),
        ("routes.json", lambda content: content["routes"][0]["hops"].pop(1), "continuity: the hops"),
        (
            "routes.json",
            lambda content: content["routes"][0]["hops"][0].update(trenches=[]),
            "continuity: the trenches",
        ),
        ("routes.json", lambda content: content["routes"][0].update(delay=0), "delay: .* states"),
        ("routes.json", lambda content: content["routes"][0]["hops"][0].update(loss_db=1), "loss: hop"),
        ("summary.json", lambda content: content["cost"].update(total=1), "summary: cost.total"),
        ("summary.json", lambda content: content["civil"].update(lower_bound=1e12, gap=0), "summary: the lower bound"),
    ],
)
def test_catches_a_changed_file(saved_design, name, change, pattern):
    edit(saved_design, name, change)
    assert_caught(saved_design, pattern)


@pytest.mark.parametrize(
    ("old", "new", "pattern"),
    [
        ("reach_km = 70", "reach_km = 30", "reach:"),
        ("max_delay = 4", "max_delay = 1", "delay: .* over the limit"),
        ("trench_per_m = 20", "trench_per_m = 21", "cost: trench .* rate of 20"),
        ("max_drop_km = 30", "max_drop_km = 1", "length: .* drop"),
    ],
)
def test_holds_the_design_to_its_config(saved_design, old, new, pattern):
    config = saved_design / "config.toml"
    config.write_text(config.read_text().replace(old, new))
    assert_caught(saved_design, pattern)


def test_a_damaged_file_is_named(saved_design):
    edit(saved_design, "trenches.geojson", lambda content: first(content).pop("cost"))
    with pytest.raises(InputError, match=r"trenches\.geojson is damaged \(item 1, cost"):
        check_design(saved_design)


def test_imports_no_solver():
    code = "import sys, fibreplan.pipeline.check; print([it for it in sys.modules if 'fibreplan.solvers' in it])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
