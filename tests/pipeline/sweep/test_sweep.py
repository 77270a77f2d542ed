import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import geopandas as gpd
import pytest

from fibreplan.pipeline import check_design, plan
from fibreplan.pipeline.sweep import local
from fibreplan.pipeline.sweep.job import work
from support.regions import roads_of

TWO = "--vary", "design.reach_km=50,85"


@pytest.fixture
def ran(monkeypatch):
    """Runs the jobs in this process, which is quicker, and lists them."""
    names = []

    def run_here(jobs, workers):
        for name, job in jobs:
            if "hub-East" in name:
                raise KeyboardInterrupt
            names.append(name)
            yield name, work(job)

    monkeypatch.setattr(local, "run_locally", run_here)
    return names


def test_every_combination_equals_its_own_run(sweep, table, ran):
    outcome = sweep(*TWO, "--vary", "costs.shelter=1e5,5e5")
    assert outcome.status == 0 and outcome.err.count("Reading the roads") == 1
    assert [row["scenario"] for row in table()][:2] == ["reach_km-50__shelter-1e5", "reach_km-50__shelter-5e5"]
    assert len({row["total_cost"] for row in table()}) == 4
    for row in table():
        settings = {key: float(row[key]) for key in ("design.reach_km", "costs.shelter")}
        total = plan(roads="roads.shp", communities="towns.geojson", settings=settings).summary()["cost"]["total"]
        assert float(row["total_cost"]) == total and f"${total:,.0f}" in outcome.out
        assert check_design(Path("output", row["scenario"])) == []
    chart = ElementTree.parse("output/comparison.svg")
    bars = [sum(float(rect.get("width")) for rect in bar.findall("{*}rect")) for bar in chart.findall("{*}g")]
    totals = [float(row["total_cost"]) for row in table()]
    assert [bar / bars[0] for bar in bars] == pytest.approx([total / totals[0] for total in totals], rel=1e-3)


def test_roads_are_shared_only_where_they_are_equal_and_their_warnings_reach_all(sweep, table, ran):
    roads_of([(-114, 55), (-114, 57)], [(-114.5, 56), (-113, 56)]).to_file("roads.shp")
    outcome = sweep(*TWO, "--vary", "costs.trench_per_m=10,30")
    assert outcome.err.count("Reading the roads") == 2
    assert float(table()[1]["trench_cost"]) == pytest.approx(3 * float(table()[0]["trench_cost"]), rel=0.01)
    for row in table():
        warnings = json.loads(Path("output", row["scenario"], "summary.json").read_text("utf-8"))["warnings"]
        assert sum("Repaired the roads" in warning for warning in warnings) == 1


def test_a_second_start_repeats_only_what_is_changed_or_damaged(sweep, table, ran):
    def repeated(*arguments):
        ran.clear()
        assert sweep(*TWO, *arguments).status == 0
        return [name.removeprefix("reach_km-") for name in ran]

    assert repeated() == ["50", "85"]
    first = table()
    Path("towns.geojson").touch()
    assert repeated() == [] and table() == first
    Path("output/reach_km-50/map.html").write_text("<html>")
    assert repeated() == ["50"]
    Path("output/reach_km-85/design.gpkg").unlink()
    assert repeated() == ["85"]
    gpd.read_file("roads.shp").assign(name="new").to_file("other.shp")
    shutil.copyfile("other.dbf", "roads.dbf")
    assert repeated() == ["50", "85"]
    assert repeated("--seed", 1) == ["50", "85"]


def test_leases_are_shown_apart_from_trenches(sweep, table, ran):
    roads_of([(-114, 55), (-114, 56)]).to_file("fibre.geojson")
    outcome = sweep("--set", "existing.source=fibre.geojson", "--vary", "existing.lease_per_m=2,200")
    assert outcome.status == 0 and "Leases" in outcome.out
    assert [float(row["lease_km"]) for row in table()] == pytest.approx([111.3, 0], abs=0.5)
    for row in table():
        costs = [float(row[column]) for column in row if column.endswith("_cost")]
        assert costs[0] == pytest.approx(sum(costs[1:]))


def test_a_failure_loses_no_other_scenario(sweep, table, ran):
    outcome = sweep("--vary", "communities.hub=<No&where>,Hub")
    assert outcome.status == 2 and "1 of 2 scenarios failed" in outcome.err
    assert [row["status"] for row in table()] == ["failed", "done"]
    assert "<No&where>" in table()[0]["reason"]
    assert "<No&where>" in "".join(ElementTree.parse("output/comparison.svg").getroot().itertext())


def test_a_sweep_without_any_design_still_has_its_table(sweep, table, ran):
    assert sweep(*TWO, "--set", "communities.unreachable=fail").status == 1
    assert all("Remote" in row["reason"] for row in table())


def test_ctrl_c_keeps_what_is_finished(sweep, table, ran):
    assert sweep("--vary", "communities.hub=Hub,East").status == 130
    assert [row["status"] for row in table()] == ["done", "not run"]
    assert sweep("--vary", "communities.hub=Hub").status == 0 and ran == ["hub-Hub"]


def test_a_killed_process_loses_only_its_own_scenario(sweep, table, monkeypatch):
    send = local._Worker.send
    workers = []

    def kill_the_first(worker, job):
        send(worker, job)
        workers.append(worker)
        if len(workers) == 1:
            worker.process.kill()

    monkeypatch.setattr(local._Worker, "send", kill_the_first)
    outcome = sweep("--vary", "design.reach_km=50,70,85", "--workers", 1)
    assert outcome.status == 1 and "process died" in outcome.err
    assert [row["status"] for row in table()] == ["failed", "done", "done"]
    assert check_design("output/reach_km-85") == []
    assert len(set(workers)) == 2 and not any(worker.process.is_alive() for worker in workers)
