"""Verifies a design from its files. It shares no code with the stages or the solvers that made it, but for readers."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from ..support.errors import InputError
from .access import check_joins
from .business import check_business
from .coverage import check_budget, check_phases, check_wireless
from .demands import check_demands, check_hubs, check_served, check_tiers
from .diversity import check_diversity
from .estimate import check_estimate
from .files import Files, parse, read_texts
from .plant import check_cables, check_shelters, check_trenches
from .rings import check_rings
from .risk import check_risk
from .routes import check_detours, check_routes
from .sections import check_sections, with_section
from .strands import check_strands
from .totals import check_area_totals, check_summary
from .verdict import Verdict

__all__ = ["Verdict", "check_design", "check_texts", "verify"]

_CHECKS = (
    *(check_trenches, check_routes, check_hubs, check_demands, check_served, check_tiers, check_shelters),
    *(check_strands, check_cables, check_detours, check_diversity, check_risk, check_wireless, check_budget),
    *(check_rings, check_joins, check_phases, check_summary, check_estimate, check_business, check_sections),
    check_area_totals,
)


def check_design(directory: str | Path) -> list[str]:
    """List what is wrong with the design in a folder: nothing, if the list is empty."""
    return verify(Path(directory)).violations


def verify(folder: Path, *, with_exports: bool = True) -> Verdict:
    """Check a design in itself, against those of its inputs that are at hand, and then the files drawn from it."""
    # These need the GIS stack, which is slow to import.
    from .exports import check_exports
    from .sources import check_sources

    files = parse(read_texts(folder), folder)
    if broken := files.broken_references():
        return Verdict(broken, [], ["anything else, until those ids are right"])
    verdicts = [Verdict(_violations(files, folder), [], list(_beyond_checking(files))), check_sources(files, folder)]
    if with_exports and verdicts[0].violations:  # each would only repeat those
        verdicts.append(Verdict([], [], ["the map and the exports, until the design itself is right"]))
    elif with_exports:
        verdicts.append(check_exports(files, folder))
    violations, *others = ([item for part in parts for item in part] for parts in zip(*verdicts, strict=True))
    return Verdict([with_section(violation, files) for violation in violations], *others)


def check_texts(texts: Mapping[str, str]) -> list[str]:
    """Check a design in itself, before its files are written."""
    files = parse(texts, Path())
    return files.broken_references() or _violations(files, Path())  # the other checks follow the references


def _violations(files: Files, folder: Path) -> list[str]:
    try:
        return [violation for check in _CHECKS for violation in check(files)]
    except ArithmeticError as error:
        raise InputError(f"{folder} holds a number that is out of range ({error}). Restore its files.") from None


def _beyond_checking(files: Files) -> Iterator[str]:
    """Name what this design states that only a new run could confirm."""
    summary = files.summary
    bounds = [part.lower_bound for part in (summary.civil, summary.total, summary.loading)]
    curves = [part.curve for part in (summary.coverage, summary.risk) if part]
    claims = {
        "that the bounds hold": any(bounds) or (summary.coverage and summary.coverage.upper_bound),
        "the shortest ways": any(route.shortest_m for route in files.routes),
        "each community's share and saving": any(town.cost_share for town in files.communities),
        "each community's own business case, and the sensitivities": summary.business,
        "each area's share of the cost": summary.areas,
        "why communities are left out": not all(town.connected for town in files.communities),
        "what other designs would cost": any(curves) or summary.cost_of_keeping is not None,
        "the changes from the start": summary.changes,
        "that the roads allow no better where a setting is waived": any(
            route.backup and route.backup.waived for route in files.routes
        ),
        "line of sight": files.radio,
    }
    return (claim for claim, is_made in claims.items() if is_made)
