"""Has LibreOffice work out the workbook's formulas."""

import shutil
import subprocess

import openpyxl
import pytest

from fibreplan.pipeline import Design
from fibreplan.pipeline.config.modern import modern_settings
from support.regions import design_of, forked_region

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
    path = design_of(*forked_region(), settings).save(tmp_path / "design") / "bill_of_materials.xlsx"
    design = Design.load(path.parent)
    cost = design.summary()["cost"]
    along_roads = design.trenches.query("kind == 'road'")["cost"].sum()
    stated = numbers(openpyxl.load_workbook(path, data_only=True))
    book = openpyxl.load_workbook(path)
    assert recalculated(book, tmp_path) == pytest.approx(stated, rel=1e-5, abs=0.5)
    total_cell = next(cell for cell, value in stated.items() if value == pytest.approx(cost["total"], abs=0.5))
    next(cell for row in book["Prices"].iter_rows() for cell in row if cell.value == 20).value = 30
    assert recalculated(book, tmp_path)[total_cell] == pytest.approx(cost["total"] + along_roads / 2)
