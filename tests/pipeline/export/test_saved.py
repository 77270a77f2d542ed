import json

import pytest

from fibreplan.pipeline import Design, InputError, check_design
from support import ROOT
from support.regions import NORTHWARD, design_of, roads_of, towns_of


def texts(folder):
    return {
        path.name: path.read_bytes()
        for path in folder.iterdir()
        if path.suffix in (".json", ".geojson", ".toml", ".kml")
    }


def test_a_loaded_design_saves_the_same_files(saved_design, tmp_path):
    assert texts(Design.load(saved_design).save(tmp_path / "again")) == texts(saved_design)


def test_a_design_without_trenches_loads(tmp_path):
    folder = design_of(roads_of(NORTHWARD), towns_of(Only=(-114, 55))).save(tmp_path / "first")
    assert texts(Design.load(folder).save(tmp_path / "again")) == texts(folder)


def test_redraw_restores_the_map_and_adds_shapefiles(fibreplan, saved_design):
    (saved_design / "map.html").unlink()
    assert fibreplan("redraw", saved_design, "--shapefiles", "--crs", "EPSG:3400").status == 0
    assert (saved_design / "map.html").exists() and list(saved_design.rglob("*.shp"))
    assert fibreplan("check", saved_design).status == 0


def test_a_newer_format_is_refused(saved_design):
    summary = saved_design / "summary.json"
    summary.write_text(json.dumps(json.loads(summary.read_text()) | {"format": 99}))
    with pytest.raises(InputError, match="from a newer Fibreplan"):
        Design.load(saved_design)


def test_a_notebook_shows_the_map(forked_design):
    assert "<iframe" in forked_design._repr_html_()


@pytest.mark.parametrize("folder", sorted((ROOT / "tests" / "formats").iterdir()), ids=lambda path: path.name)
def test_a_folder_of_each_format_still_opens_whole(folder, tmp_path):
    design = Design.load(folder)
    saved = json.loads((folder / "summary.json").read_text())
    summary = design.summary()
    assert summary["cost"] == {"radio": 0, "satellite": 0} | saved.pop("cost")
    for part in ("risk", "estimate"):
        assert summary[part].items() >= saved.pop(part, {}).items()
    assert all(
        row.items() >= own.items() for row, own in zip(summary.get("phases", ()), saved.pop("phases", ()), strict=True)
    )
    assert summary.items() >= (saved | {"format": 3}).items()
    assert summary["hubs"][0] == saved["hub"] and summary["estimate"]["capital"] > summary["cost"]["total"]
    assert check_design(folder) == check_design(design.save(tmp_path)) == []
