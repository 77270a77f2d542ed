"""Replaces the design in a folder with all of its new files, or leaves it as it was."""

import os
import shutil
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from ..config import Config
from ..ingest.decisions import design_named_by
from ..support.errors import InputError
from ..support.holding import clear_scratch, holding, stranded_in
from ..support.report import log
from ..support.scratch import new_scratch_folder
from ..support.swap import NEW, swap
from .crs import output_crs
from .records import LAYERS, RECORDS
from .tables import HEADINGS

_SHAPEFILES = "shapefiles"
# With the indexes that GIS programs add, which would not fit the new files.
_SHAPEFILE_PARTS = ("shp", "shx", "dbf", "prj", "cpg", "qml", "qix", "sbn", "sbx")
_OURS = (
    *RECORDS,
    "map.html",
    "backdrop.geojson",
    "backdrop_water.geojson",
    "coverage.csv",
    "downtime.csv",
    "design.gpkg",
    "design.gpkg-wal",  # SQLite would apply an earlier file's journal to the new one
    "design.gpkg-shm",
    "design.kml",
    "ofds.json",
    "bill_of_materials.xlsx",
    *(f"{_SHAPEFILES}/{layer}.{part}" for layer in LAYERS for part in _SHAPEFILE_PARTS),
)
REPORT = "report.pdf"
REPORT_MARK = "Written by Fibreplan"  # among its keywords
# A planner may have files of these names too, so ours are told by what they hold.
_MARKS = {name: ",".join(headings) for name, headings in HEADINGS.items()} | {REPORT: REPORT_MARK}


def is_foreign(path: Path) -> bool:
    """Tell whether a report or a table is there that Fibreplan did not write."""
    try:
        return _MARKS[path.name].encode() not in path.read_bytes()
    except OSError:
        return os.path.lexists(path)


def require_writable(folder: Path) -> None:
    nearest = next(path for path in (folder, *folder.resolve().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(f"{nearest} is not a folder that can be written to. Choose another with --out.")


def require_usable(folder: Path, config: Config) -> None:
    """Fail before the work is done, and never overwrite what Fibreplan did not write."""
    output_crs(config.output.crs)
    require_writable(folder)
    built = config.design.built and design_named_by(config.design.built)
    inputs = [*config.input_paths().values(), *filter(None, [built])]
    with holding(folder):
        places = [folder, *stranded_in(folder)]
        holds_design = all(any((place / name).exists() for place in places) for name in ("summary.json", "routes.json"))
        present = {name for name in _OURS if (folder / name).exists()}
    for name in _OURS:
        path = folder.resolve() / name
        is_input = any(source.is_relative_to(path) or source == path.parent == built for source in inputs)
        if is_input or (name in present and not holds_design):
            what = "an input" if is_input else "not part of a design"
            raise InputError(f"{path} would be overwritten, and is {what}. Choose another folder with --out.")


def write_folder(folder: Path, config: Config, write: Callable[[Path], None], more: Sequence[str] = ()) -> Path:
    """Replace the files of a design, and any `more` that go with them."""
    require_usable(folder, config)
    marked = [name for name in _MARKS if not is_foreign(folder / name)]

    def write_beside_others(scratch: Path) -> None:
        write(scratch)
        for name in (name for name in _MARKS if name not in marked and (scratch / name).exists()):
            (scratch / name).rename(scratch / f"fibreplan_{name}")
            log.warning(f"{folder / name} is not part of a design and stays, so that table is in fibreplan_{name}.")

    return replace_files(
        folder, (*_OURS, *marked, *(f"fibreplan_{name}" for name in HEADINGS), *more), write_beside_others
    )


def replace_files(folder: Path, ours: Sequence[str], write: Callable[[Path], None]) -> Path:
    """Put what `write` makes in a scratch folder in the place of all of `ours`. Other files are left alone."""
    existed = folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with holding(folder):
            _write_and_swap(folder, ours, write)
    except BaseException as error:
        if not existed:
            with suppress(OSError):  # it stays if another run has filled it meanwhile
                folder.rmdir()
        if isinstance(error, OSError):
            raise InputError(
                f"{folder} could not be written ({error}), and is as it was. Close its files in other "
                "programs, or choose another folder with --out."
            ) from None
        raise
    return folder


def _write_and_swap(folder: Path, ours: Sequence[str], write: Callable[[Path], None]) -> None:
    scratch = new_scratch_folder(folder)
    try:
        (scratch / NEW).mkdir()
        write(scratch / NEW)
        swap(folder, ours, scratch)
    finally:
        clear_scratch(folder, scratch)
    for superseded in stranded_in(folder):
        if any((superseded / name).exists() for name in ours):
            shutil.rmtree(superseded.parent, ignore_errors=True)
