"""The report, as its PDF is read and as its blocks are made."""

import re
from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pypdfium2
import pytest
import shapely

from fibreplan.pipeline import Design
from fibreplan.pipeline.export.report import octilinear, report_blocks
from fibreplan.pipeline.export.report.lines import _Diagram
from fibreplan.pipeline.export.report.schema import Schema
from fibreplan.pipeline.export.report.sheets import price_section
from fibreplan.pipeline.export.report.strands import StrandPlan
from fibreplan.pipeline.export.report.subject import Subject
from fibreplan.pipeline.export.report.survey import Sight, survey_sections
from fibreplan.pipeline.export.report.typeset import Typesetter
from support import ROOT
from support.invented import Invented
from support.regions import design_of, roads_km, saved_as, towns_km

NAMES = ["#panic() *a* $b$ <c> @d //e", "Москва", "القاهرة", "北京", "አዲስ አበባ", "दिल्ली", "W" * 90]


@pytest.fixture(autouse=True)
def _quick_layout(request, monkeypatch):
    if not request.node.get_closest_marker("full_search"):
        monkeypatch.setattr(octilinear, "_MOVES_A_POINT", 30)


@pytest.fixture(scope="module")
def typesetter():
    return Typesetter()


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mixed")
    region = Invented(2, folder, ["protection", "leases", "joins", "modern", "radio", "cores"])
    region.towns.loc[2:, "name"] = NAMES
    settings = {"business.revenue_per_person": 9, "existing.lease_per_m_year": 0.3, "budget.phases": [9e6, 9e7]}
    settings["output.crossings"] = saved_as(roads_km([(50, -50), (55, 200)]), folder / "rail.geojson")
    return region.design(settings | {"design.time_limit_s": 0.3, "costs.shelter": 140_000})


def pages_of(path):
    return [" ".join(page.get_textpage().get_text_range().split()) for page in pypdfium2.PdfDocument(path)]


def blocks_in(content, kind):
    if isinstance(content, dict):
        yield from [content] if content["kind"] == kind else blocks_in([*content.values()], kind)
    elif isinstance(content, list | tuple):
        for part in content:
            yield from blocks_in(part, kind)


def test_it_has_the_summary_s_figures_and_the_names_as_text_within_its_margins(mixed, fibreplan, tmp_path):
    outcome = fibreplan("report", mixed.save(tmp_path / "design"), "--paper", "Letter")
    assert (outcome.status, outcome.err) == (0, "")
    board, *rest = pages_of(tmp_path / "design/report.pdf")
    summary = mixed.summary()
    for amount in (summary["cost"]["total"], summary["estimate"]["capital"], summary["business"]["npv"]):
        assert f"${abs(amount):,.0f}" in board
    assert "Rings and spurs" in rest[0] and "Map" in rest[0]
    text = " ".join(rest)
    assert all(name in text for name in (NAMES[0], NAMES[1], NAMES[3], NAMES[4]))
    assert "costs.trench_per_m $20 Our default" in text and "costs.shelter $140,000 Extra" in text
    assert len({*re.findall(r"Sheet (\d+): ", text)}) == mixed.trenches["section"].nunique()
    for page in pypdfium2.PdfDocument(tmp_path / "design/report.pdf"):
        letters = page.get_textpage()
        boxes = np.array([letters.get_rect(number) for number in range(letters.count_rects())])
        assert page.get_size() == (612, 792) and boxes[:, 0].min() > 49 and boxes[:, 2].max() < 612 - 49


def test_no_text_of_a_drawing_overlaps_another_or_leaves_it(mixed, typesetter):
    drawings = [*blocks_in(report_blocks(Subject(mixed, typesetter)), "drawing")]
    assert len(drawings) > 10
    for drawing in drawings:
        boxes = [
            shapely.box(x, y - 0.17 * size, x + typesetter.width(text, size, is_bold=weight > 400), y + 0.17 * size)
            for x, y, text, size, _, weight in drawing["texts"]
        ]
        assert not any(one.intersects(other) for one, other in combinations(boxes, 2))
        assert shapely.box(-0.1, -0.1, drawing["width"] + 0.1, drawing["height"] + 0.1).covers(shapely.union_all(boxes))


@pytest.mark.parametrize("name", ["mixed", "per-link", "fiji"])
def test_the_sheets_add_up_to_the_estimate_and_list_every_lit_strand_once(name, mixed, designs, typesetter):
    design = designs.get(name, mixed)
    subject = Subject(design, typesetter)
    summary = design.summary()
    surveys = survey_sections(subject)
    total, added = (
        sum(line.cost for lines in own for line in lines)
        for own in zip(*(price_section(subject, survey) for survey in surveys), strict=True)
    )
    without_trench = subject.outlay.loc[design.radio["id"]].sum()
    assert total + without_trench["cost"] == pytest.approx(summary["cost"]["total"], abs=0.1)
    assert total + added + without_trench["capital"] == pytest.approx(summary["estimate"]["capital"], abs=0.1)
    plan = StrandPlan(subject)
    for survey in surveys:
        runs = [*plan._runs(survey.section)]
        for trench, start_m in zip(survey.trenches, survey.starts_m, strict=False):
            middle_m = start_m + trench["length_m"] / 2
            lit = [strand for run in runs if run.start_m < middle_m < run.end_m for strand in run.strands]
            there = trench.get("strand_limit") or sum(cable["strands"] for cable in subject.cables_in[trench["id"]])
            assert len(lit) == len({*lit}) == trench["strands_used"] and max(lit) <= there


@pytest.mark.parametrize("hub", ["West", "East"])
def test_distances_run_from_the_hub_whichever_way_the_trench_is_drawn(hub, typesetter, tmp_path):
    lines = [(0, 0), (4, 0)], [(4, 0), (4.5, 0)], [(4.5, 0), (10, 0)]
    roads = roads_km(*lines, name=["High St", "High St", "Low Rd"], bridge=[None, "yes", None])
    settings = {
        "communities.hub": hub,
        "output.crossings": saved_as(roads_km([(7, -1), (7, 1)]), tmp_path / "rail.gpkg"),
    }
    (survey,) = survey_sections(Subject(design_of(roads, towns_km(West=(0, 0), East=(10, 0)), settings), typesetter))
    seen = [(round(own.metres), own.detail) for own in survey.waypoints if Sight.ROAD <= own.sight < Sight.END]
    eastwards = [(0, "High St"), (0, "12-strand"), (4000, "500 m long"), (4500, "Low Rd"), (7000, "rail")]
    westwards = [(0, "Low Rd"), (0, "12-strand"), (3000, "rail"), (5500, "High St"), (5500, "500 m long")]
    assert seen == (eastwards if hub == "West" else westwards)
    assert survey.joints_m == pytest.approx(np.arange(1, 7) * 10_000 / 7, abs=1)


def test_the_line_diagrams_have_every_community(mixed, typesetter):
    subject = Subject(mixed, typesetter)
    named = Counter(row.town["id"] for row in _Diagram(subject, Schema(subject)).rows if row.town)
    assert named.keys() == {*mixed.communities.query("connected")["id"]}


@pytest.mark.full_search
def test_a_metro_map_of_a_planar_network_has_no_crossing():
    ground = np.array([(0, 0), (9, 1), (10, 9), (1, 10), (5, 5), (20, 2), (21, 3), (5.2, 5.1), (-8, 4)], float)
    edges = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 4), (4, 2), (1, 5), (5, 6), (4, 7), (3, 8)]
    layout = octilinear.Layout(ground, edges, [1.5] * len(ground), (13, 13))
    layout.anneal()
    lines = [shapely.LineString(octilinear.elbow(*layout.course(edge))) for edge in range(len(edges))]
    assert shapely.MultiLineString(lines).is_simple and len({*layout.at}) == len(ground)
    assert layout.at[8][0] < layout.at[4][0] < layout.at[6][0]


@pytest.mark.parametrize("name", ["1", "2", "hub alone"])
def test_any_design_has_a_report_and_always_the_same(name, designs, tmp_path):
    design = designs.get(name) or Design.load(ROOT / "tests/formats" / name)
    pdf = design.report(tmp_path / "one.pdf")
    assert f"${design.summary()['estimate']['capital']:,.0f}" in pages_of(pdf)[0]
    assert name != "1" or pdf.read_bytes() == design.report(tmp_path / "other.pdf").read_bytes()


def test_letters_that_no_font_has_are_warned_of(designs, tmp_path, caplog):
    design = designs["hub alone"]
    replace(design, communities=design.communities.assign(name="A\U00016ad0")).report(tmp_path / "report.pdf")
    assert "No font has the letters \U00016ad0" in caplog.text


def test_only_its_own_report_is_replaced_and_a_new_design_removes_that(designs, fibreplan, tmp_path):
    folder = designs["hub alone"].save(tmp_path / "design")
    (folder / "report.pdf").write_text("mine")
    designs["hub alone"].save(folder)
    assert "would be overwritten" in fibreplan("report", folder).err and (folder / "report.pdf").read_text() == "mine"
    assert fibreplan("report", folder, "--out", folder / "summary.json").status == 2
    assert fibreplan("report", folder, "--out", folder / "report.pdf").status == 0
    assert not (designs["forked"].save(folder) / "report.pdf").exists()
