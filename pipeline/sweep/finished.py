"""Saves a scenario with a receipt, by which a second start knows that it is finished."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ..export.design import Design
from ..support.errors import InputError
from ..support.holding import restore
from .scenarios import Scenario

_RECEIPT = "scenario.json"
# What GDAL reads beside a Shapefile, a MapInfo table, a CSV or a GeoPackage that is being edited.
_SIDECARS = (".dbf", ".shx", ".prj", ".cpg", ".dat", ".map", ".mid", ".csvt", ".gpkg-wal")


def fingerprints(scenarios: Sequence[Scenario]) -> dict[Scenario, str]:
    """Each changes with its scenario's settings, the contents of its input files and Fibreplan's version."""
    contents: dict[Path, list[str]] = {}
    found = {}
    release = version("fibreplan")
    for scenario in scenarios:
        paths = scenario.config.input_paths()
        for key, path in paths.items():
            restore(path)  # it may be an earlier design
            try:
                contents[path] = contents.get(path) or [_digest(part) for part in _parts(path)]
            except OSError as error:
                raise InputError(f"{key}: {path} cannot be read ({error.strerror}). Check the path.") from None
        state = [release, scenario.config.model_dump_json(), *(contents[path] for path in paths.values())]
        found[scenario] = hashlib.sha256(json.dumps(state).encode()).hexdigest()
    return found


def save_finished(design: Design, folder: Path, scenario: Scenario, fingerprint: str) -> None:
    earlier = _modified(folder)  # the user's own files there are no part of the design
    design.save(folder)
    written = sorted(path for path, time in _modified(folder).items() if earlier.get(path) != time)
    try:
        files = {path.relative_to(folder).as_posix(): _seal(path) for path in written}
        receipt = {"varied": scenario.values, "fingerprint": fingerprint, "files": files}
        (folder / _RECEIPT).write_text(json.dumps(receipt, indent=2) + "\n", encoding="utf-8")
    except OSError as error:
        raise InputError(f"{folder / _RECEIPT} could not be written ({error.strerror}).") from None


def finished_summary(folder: Path, fingerprint: str) -> dict[str, Any] | None:
    """None unless the folder holds the whole design of these very settings and inputs."""
    try:
        receipt = json.loads((folder / _RECEIPT).read_bytes())
        if receipt["fingerprint"] != fingerprint:
            return None
        if any(_seal(folder / name) != seal for name, seal in receipt["files"].items()):
            return None
        return json.loads((folder / "summary.json").read_bytes())
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None


def _parts(path: Path) -> Iterator[Path]:
    if path.is_dir():
        yield from sorted(part for part in path.rglob("*") if part.is_file())
        return
    yield path
    sidecars = (path.with_suffix(spelling) for suffix in _SIDECARS for spelling in (suffix, suffix.upper()))
    yield from (part for part in sidecars if part.is_file() and part.stat().st_size)


def _modified(folder: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def _seal(path: Path) -> str:
    """Merely opening a GeoPackage in a GIS can change its header."""
    return f"{path.stat().st_size} bytes" if path.suffix == ".gpkg" else _digest(path)


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
