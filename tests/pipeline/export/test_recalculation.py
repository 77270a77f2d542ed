"""Has LibreOffice work out the workbook's formulas."""

import shutil
import subprocess

import openpyxl
import pytest

from fibreplan.pipeline import Design
from fibreplan.pipeline.config.modern import modern_settings
from support.regions import design_of, forked_region, roads_of, saved_as

pytestmark = pytest.mark.skipif(shutil.which("soffice") is None, reason="LibreOffice is not installed")


def numbers(book):
    cells = (cell for sheet in book for row in sheet.iter_rows() for cell in row)
    return {(cell.parent.title, cell.coordinate): cell.value for cell in cells if isinstance(cell.value, int | float)}


def recalculated(book, folder):
    book.save(folder / "bare.xlsx")  # which drops the stored results
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        folder / "new",
        folder / "bare.xlsx",
    ]
    subprocess.run(command, check=True, capture_output=True)
    return numbers(openpyxl.load_workbook(folder / "new/bare.xlsx", data_only=True))


def test_the_formulas_give_the_stated_figures_and_follow_the_prices(tmp_path):
    modern = modern_settings()
    settings = {key: modern[key] for key in ("technologies", "equipment", "cables")} | {"costs.remote_shelter": 9000}
    settings |= {
        "existing.source": saved_as(roads_of([(-114, 56), (-113, 56)]), tmp_path / "lease.geojson"),
        "existing.lease_per_m_year": 0.3,
        "existing.access_cost": 5000,
        "satellite.cost": 80_000,
        "satellite.gbps": 1,
        "business.revenue_per_person": 40,
        "budget.phases": [1e6, 9e6],
        "output.crossings": saved_as(roads_of([(-115, 55.5), (-113, 55.5)]), tmp_path / "rail.geojson"),
    }
    roads, towns = forked_region()
    towns = towns.assign(population=[10, 20_000, 300, 4000, 5], demand_gbps=[1, 64, 2, 3, 1])
    path = design_of(roads, towns, settings).save(tmp_path / "design") / "bill_of_materials.xlsx"
    design = Design.load(path.parent)
    cost = design.summary()["cost"]
    along_roads = design.trenches.query("kind == 'road'")["cost"].sum()
    stated = numbers(openpyxl.load_workbook(path, data_only=True))
    book = openpyxl.load_workbook(path)
    found = recalculated(book, tmp_path)
    assert found == pytest.approx(stated, rel=1e-5, abs=0.5)
    rates = [
        cell for cell, value in stated.items() if 0 < abs(value) < 1 and cell[0].startswith(("Summary", "Business"))
    ]
    assert [found[cell] for cell in rates] == pytest.approx([stated[cell] for cell in rates], abs=1e-5)
    total_cell = next(cell for cell, value in stated.items() if value == pytest.approx(cost["total"], abs=0.5))
    next(cell for row in book["Prices"].iter_rows() for cell in row if cell.value == 20).value = 30
    repriced = recalculated(book, tmp_path)
    assert repriced[total_cell] == pytest.approx(cost["total"] + along_roads / 2)
    npv_cell = next(cell for cell, value in stated.items() if value == design.summary()["business"]["npv"])
    assert 1.7 < (stated[npv_cell] - repriced[npv_cell]) / (along_roads / 2) < 2.1  # with allowances and upkeep
