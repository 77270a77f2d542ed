import json
import shutil

import pytest

from fibreplan.pipeline import check_design
from support import ROOT
from support.regions import edit_json

PHASED = ROOT / "tests" / "formats" / "2"


@pytest.fixture
def violations_after(tmp_path):
    def check(change):
        folder = shutil.copytree(PHASED, tmp_path / "design")
        edit_json(folder / "summary.json", change)
        return " ".join(check_design(folder))

    return check


def raise_by_one(figures, key):
    figures[key] += 1


@pytest.mark.parametrize("key", json.loads((PHASED / "summary.json").read_text())["estimate"])
def test_each_line_of_the_estimate_is_worked_out_again(violations_after, key):
    assert f"estimate.{key} states" in violations_after(lambda summary: raise_by_one(summary["estimate"], key))


def test_an_estimate_without_its_joints_fails_though_it_adds_up(violations_after):
    def leave_out_joints(summary):
        works = summary["cost"]["total"] + summary["estimate"]["slack"]
        lines = {"engineering": 0.08 * works, "contingency": 0.108 * works, "capital": 1.188 * works}
        summary["estimate"].update(lines, joints=0, joint_count=0)

    assert "estimate.capital states" in violations_after(leave_out_joints)


@pytest.mark.parametrize("key", ["estimate", "risk", "coverage", "people"])
def test_figures_cannot_escape_by_being_deleted(violations_after, key):
    assert violations_after(lambda summary: summary.pop(key)) == f"summary: {key} is missing"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda summary: summary.update(currency="EUR"), "the currency is EUR"),
        (lambda summary: raise_by_one(summary["coverage"], "value"), "coverage.value states"),
        (lambda summary: raise_by_one(summary["coverage"], "of"), "coverage.of states"),
        (lambda summary: raise_by_one(summary["coverage"], "budget"), "coverage.budget is not"),
        (lambda summary: raise_by_one(summary["risk"], "community_hours_a_year"), "community_hours_a_year states"),
        (lambda summary: raise_by_one(summary["risk"]["worst_cuts"][0], "people"), "worst_cuts misstates"),
        (lambda summary: raise_by_one(summary["phases"][0], "budget"), "does not list those of budget.phases"),
        (lambda summary: raise_by_one(summary["phases"][0]["parts"], "cable"), "the parts of phase 1"),
        (lambda summary: raise_by_one(summary["phases"][1], "trench_km"), "the trench_km of phase 2"),
        (lambda summary: raise_by_one(summary["phases"][1], "communities"), "the communities of phase 2"),
        (lambda summary: raise_by_one(summary["phases"][1], "value"), "the value of phase 2"),
    ],
)
def test_the_other_figures_must_follow_from_the_layers(violations_after, change, words):
    assert words in violations_after(change)
