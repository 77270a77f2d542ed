"""Verifies a design from its files. It shares no code with the stages or the solvers that made it, but for readers."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from ..support.errors import InputError
from .coverage import check_budget, check_phases, check_wireless
from .demands import check_demands, check_hubs, check_served, check_tiers
from .diversity import check_diversity
from .estimate import check_estimate
from .files import Files, parse, read_texts
from .plant import check_cables, check_shelters, check_trenches
from .risk import check_risk
from .routes import check_detours, check_routes
from .strands import check_strands
from .totals import check_summary

__all__ = ["Verdict", "check_design", "check_texts", "verify"]

_CHECKS = (
    *(check_trenches, check_routes, check_hubs, check_demands, check_served, check_tiers, check_shelters),
    *(check_strands, check_cables, check_detours, check_diversity, check_risk, check_wireless, check_budget),
    *(check_phases, check_summary, check_estimate),
)


class Verdict(NamedTuple):
    violations: list[str]
    unverified: list[str]  # what needs an input that is not at hand


def check_design(directory: str | Path) -> list[str]:
    """List what is wrong with the design in a folder: nothing, if the list is empty."""
    return verify(Path(directory)).violations


def verify(folder: Path) -> Verdict:
    """Check a design in itself, and against those of its inputs that are at hand."""
    from .sources import check_sources  # it needs the GIS stack, which is slow to import

    files = parse(read_texts(folder), folder)
    if broken := files.broken_references():
        return Verdict(broken, [])
    violations, unverified = check_sources(files, folder)
    return Verdict(_violations(files, folder) + violations, unverified)


def check_texts(texts: Mapping[str, str]) -> list[str]:
    """Check a design in itself, before its files are written."""
    files = parse(texts, Path())
    return files.broken_references() or _violations(files, Path())  # the other checks follow the references


def _violations(files: Files, folder: Path) -> list[str]:
    try:
        return [violation for check in _CHECKS for violation in check(files)]
    except ArithmeticError as error:
        raise InputError(f"{folder} holds a number that is out of range ({error}). Restore its files.") from None
