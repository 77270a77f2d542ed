"""Checks that the files which are drawn from a design can be read, and agree with it."""

import csv
import json
import re
import tempfile
import textwrap
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pyogrio
import shapely

from ..support.errors import some_of
from ..support.paths import confuses_gdal, link_or_copy
from ..support.scratch import scratch_folder
from .copies import Row, differences, is_same, layers_of
from .files import AT_A_POINT_M, Files, apart, differs
from .strands import lit_gbps
from .summary import Summary
from .verdict import Verdict
from .workbook import check_workbook, is_repriced

_WORKBOOK = "bill_of_materials.xlsx"
_REPRICED = f"the costs in {_WORKBOOK}, whose formulas no longer give the design's, as after a change of prices"
_MAP_DATA = re.compile(r"^\}\)\(map_\w+, ", re.MULTILINE)
_MAP_FIELDS = {
    "trenches": ("kind", "length_m", "cost", "strands_used"),
    "shelters": ("cost", "equipment", "equipment_cost"),
    "communities": ("name", "connected", "population", "demand_gbps"),
    "radio": ("length_m", "cost"),
    "rings": ("name", "length_m"),
}
_MOST_LETTERS = 10  # of the name of a Shapefile's field

_Check = Callable[[Files, Path], Iterator[str]]


def check_exports(files: Files, folder: Path) -> Verdict:
    """Check each file that is there, and say which are not."""
    due = [name for name, rows in _tables(files).items() if rows is not None]
    tables = [beside if (folder / (beside := f"fibreplan_{name}")).exists() else name for name in due]
    checks: dict[str, _Check] = {
        "map.html": _check_map,
        _WORKBOOK: check_workbook,
        "design.gpkg": _check_geopackage,
        "shapefiles": _check_shapefiles,
        "design.kml": _check_kml,
        "ofds.json": _check_ofds,
        "coverage.csv": _check_curve,
        "downtime.csv": _check_curve,
        **dict.fromkeys(tables, _check_table),
        "backdrop.geojson": _check_backdrop,
        "backdrop_water.geojson": _check_backdrop,
    }
    is_due = {name: bool(curve) for name, curve in _curves(files).items()}
    is_due |= {"shapefiles": files.config.output.shapefiles, "backdrop_water.geojson": False}
    present = [name for name in checks if (folder / name).exists()]
    faults = {name: _fault(checks[name], files, folder / name) for name in present}
    violations = [f"files: {name} {fault}" for name, fault in faults.items() if fault]
    gone = [name for name in checks if name not in present and is_due.get(name, True)]
    if _WORKBOOK in present and not faults[_WORKBOOK] and is_repriced(files, folder / _WORKBOOK):
        return Verdict(violations, gone, [_REPRICED])
    return Verdict(violations, gone, [])


def _fault(check: _Check, files: Files, path: Path) -> str | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            faults = list(check(files, path))
    except KeyError as error:
        return f"is damaged ({error} is missing)"
    except Exception as error:  # each library has errors of its own for what it cannot read
        return f"is damaged ({textwrap.shorten(str(error), 200)})"
    return f"disagrees with the design: {some_of(faults, 3, '; ')}" if faults else None


def _check_geopackage(files: Files, path: Path) -> Iterator[str]:
    with _for_gdal(path) as plain:
        for layer, features in layers_of(files).items():
            rows, crs = _gis_rows(plain, layer)
            yield from differences(features, rows, crs=crs)


def _check_shapefiles(files: Files, folder: Path) -> Iterator[str]:
    with _for_gdal(folder) as plain:
        for layer, features in layers_of(files).items():
            rows, crs = _gis_rows(plain / f"{layer}.shp", layer)
            yield from differences(features, rows, lambda key: len(key) <= _MOST_LETTERS, crs=crs)


@contextmanager
def _for_gdal(path: Path) -> Iterator[Path]:
    if not confuses_gdal(path):
        yield path
        return
    with scratch_folder(Path(tempfile.gettempdir())) as scratch:
        yield link_or_copy(path, scratch / path.name)


def _gis_rows(path: Path, layer: str) -> tuple[list[Row], Any]:
    frame: Any = pyogrio.read_dataframe(path, layer=layer)
    shapes = frame.geometry.to_crs(4326)
    rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
    return [
        row | {"points": shapely.get_coordinates(shape)} for row, shape in zip(rows, shapes, strict=True)
    ], frame.crs


def _check_kml(files: Files, path: Path) -> Iterator[str]:
    rows = []
    for place in ElementTree.parse(path).iterfind(".//{*}Placemark"):
        data = {item.get("name"): item.text for item in place.iterfind(".//{*}SimpleData")}
        points = [point.split(",")[:2] for point in place.findtext(".//{*}coordinates", "").split()]
        rows.append(data | {"name": place.findtext("{*}name"), "points": points})
    yield from differences([feature for layer in layers_of(files).values() for feature in layer], rows)


def _check_ofds(files: Files, path: Path) -> Iterator[str]:
    (network,) = json.loads(path.read_bytes())["networks"]
    spans = network.get("spans", [])
    rows = [{"id": span["id"], "points": span["route"]["coordinates"]} for span in spans]
    yield from differences([*files.trenches, *files.radio], rows, {"points"}.__contains__)
    nodes = {node["id"]: tuple(node["location"]["coordinates"]) for node in network["nodes"]}
    capacity = lit_gbps(files)
    for span in (span for span in spans if span["id"] in files.trench):
        trench = files.trench[span["id"]]
        if span.get("fibreCount", 0) != (trench.strand_limit if trench.kind == "lease" else files.strands[trench.id]):
            yield f"{trench.id} has another fibreCount"
        slack = files.config.estimate.slack * ("capacity" in span)  # release 0.2 wrote neither
        if differs(1000 * span["fibreLength"], trench.length_m * (1 + slack)):
            yield f"{trench.id} has another fibreLength"
        if "capacity" in span and differs(span["capacity"], capacity[trench.id], 1e-5):
            yield f"{trench.id} has another capacity"
        for key, end in (("start", trench.points[0]), ("end", trench.points[-1])):
            if span[key] not in nodes or apart(nodes[span[key]], end) > AT_A_POINT_M:
                yield f"{trench.id} has no node at its {key}"


def _check_map(files: Files, path: Path) -> Iterator[str]:
    text = path.read_text("utf-8")
    start = _MAP_DATA.search(text)
    if start is None or not text.rstrip().endswith("</html>"):
        raise ValueError("it is not a whole map of a design")
    data = json.JSONDecoder().raw_decode(text, start.end())[0]
    shown = Summary.model_validate(data["summary"])
    yield from (f"its summary has another {key}" for key, value in shown if value != getattr(files.summary, key))
    for layer, features in layers_of(files).items():
        if layer in _MAP_FIELDS:
            rows = [dict(zip(data[layer], row, strict=True)) for row in zip(*data[layer].values(), strict=True)]
            yield from differences(features, rows, _MAP_FIELDS[layer].__contains__)


def _curves(files: Files) -> dict[str, tuple[tuple[float, float], ...]]:
    figures = {"coverage.csv": files.summary.coverage, "downtime.csv": files.summary.risk}
    return {name: part.curve if part else () for name, part in figures.items()}


def _check_curve(files: Files, path: Path) -> Iterator[str]:
    _, *rows = csv.reader(path.read_text("utf-8").splitlines())
    if tuple((float(cost), float(figure)) for cost, figure in rows) != _curves(files)[path.name]:
        yield "its rows are not the curve in summary.json"


def _tables(files: Files) -> dict[str, list[tuple[Any, ...]] | None]:
    """Give the first cells of the rows of each table, or None where the design has no such table."""
    summary = files.summary
    crossings = [(one.section, one.id, metres) for one in files.trenches for metres in one.crossed]
    return {
        "areas.csv": [(row.area, row.trench_km, row.cost, row.people) for row in summary.areas] or None,
        "cash_flow.csv": summary.business and list(summary.business.cash_flow),
        "crossings.csv": crossings if any(trench.crossings is not None for trench in files.trenches) else None,
    }


def _check_table(files: Files, path: Path) -> Iterator[str]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        _, *rows = csv.reader(file)
    due = _tables(files)[path.name.removeprefix("fibreplan_")] or []
    if len(rows) != len(due):
        yield f"it has {len(rows)} rows, not {len(due)}"
    for number, (row, true) in enumerate(zip(rows, due, strict=False), 2):
        if not all(is_same(cell, own) or cell == f"'{own}" for cell, own in zip(row, true, strict=False)):
            yield f"line {number} should begin {', '.join(map(str, true))}"


def _check_backdrop(_: Files, path: Path) -> Iterator[str]:
    """Only read it, since it is thinned for the map."""
    for feature in json.loads(path.read_bytes())["features"]:
        shapely.geometry.shape(feature["geometry"])
    yield from ()
