"""Replaces the design in a folder with all of its new files, or leaves it as it was."""

import os
import shutil
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from ..config import Config
from ..support.errors import InputError
from ..support.scratch import scratch_folder
from .crs import output_crs
from .records import LAYERS

_SHAPEFILES = "shapefiles"
# With the indexes that GIS programs add, which would not fit the new files.
_SHAPEFILE_PARTS = ("shp", "shx", "dbf", "prj", "cpg", "qml", "qix", "sbn", "sbx")
_OURS = (
    *(f"{layer}.geojson" for layer in LAYERS),
    "routes.json",
    "summary.json",
    "config.toml",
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


def require_writable(folder: Path) -> None:
    nearest = next(path for path in (folder, *folder.resolve().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(f"{nearest} is not a folder that can be written to. Choose another with --out.")


def require_usable(folder: Path, config: Config) -> None:
    """Fail before the work is done, and never overwrite what Fibreplan did not write."""
    output_crs(config.output.crs)
    require_writable(folder)
    inputs = config.input_paths().values()
    holds_design = (folder / "summary.json").exists() and (folder / "routes.json").exists()
    for path in (folder.resolve() / name for name in _OURS):
        is_input = any(source.is_relative_to(path) or source == path.parent == config.design.built for source in inputs)
        if is_input or (path.exists() and not holds_design):
            what = "an input" if is_input else "not part of a design"
            raise InputError(f"{path} would be overwritten, and is {what}. Choose another folder with --out.")


def write_folder(folder: Path, config: Config, write: Callable[[Path], None]) -> Path:
    require_usable(folder, config)
    return replace_files(folder, _OURS, write)


def replace_files(folder: Path, ours: Sequence[str], write: Callable[[Path], None]) -> Path:
    """Put what `write` makes in a scratch folder in the place of all of `ours`. Other files are left alone."""
    existed = folder.exists()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with scratch_folder(folder) as scratch:
            new = scratch / "new"
            old = scratch / "old"
            new.mkdir()
            old.mkdir()
            write(new)
            _swap(folder, ours, new, old)
    except BaseException as error:
        if not existed:
            shutil.rmtree(folder, ignore_errors=True)
        if isinstance(error, OSError):
            raise InputError(
                f"{folder} could not be written ({error}), and is as it was. Close its files in other "
                "programs, or choose another folder with --out."
            ) from None
        raise
    return folder


def _swap(folder: Path, ours: Sequence[str], new: Path, old: Path) -> None:
    moves = [(folder / name, old / name) for name in ours if (folder / name).exists()]
    moves += [(path, folder / path.relative_to(new)) for path in new.rglob("*") if path.is_file()]
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(exist_ok=True)
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        raise
    finally:
        with suppress(OSError):  # it goes only if it is empty
            (folder / _SHAPEFILES).rmdir()
