"""Verifies a design from its files alone. It shares no code with the stages or the solvers that made it."""

from collections.abc import Mapping
from pathlib import Path

from ..support.errors import InputError
from .demands import check_demands, check_tiers
from .files import parse, read_texts
from .plant import check_cables, check_shelters, check_strands, check_trenches
from .routes import check_routes
from .totals import check_summary

__all__ = ["check_design", "check_texts"]


def check_design(directory: str | Path) -> list[str]:
    """What is wrong with the design in a folder: nothing, if the list is empty."""
    return check_texts(read_texts(Path(directory)), Path(directory))


def check_texts(texts: Mapping[str, str], folder: Path = Path()) -> list[str]:
    files = parse(texts, folder)
    if broken := files.broken_references():  # the other checks follow them
        return broken
    checks = (
        check_trenches,
        check_routes,
        check_demands,
        check_tiers,
        check_shelters,
        check_strands,
        check_cables,
        check_summary,
    )
    try:
        return [violation for check in checks for violation in check(files)]
    except ArithmeticError as error:
        raise InputError(f"{folder} holds a number that is out of range ({error}). Restore its files.") from None
