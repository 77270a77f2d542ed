"""Checks a design against the inputs that its config names."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from ..config import read_config
from ..ingest.archives import lone_member
from ..ingest.formats import OSM_SUFFIXES, Format, format_of
from ..support.errors import InputError
from .decisions import check_built, check_existing, check_kept
from .edits import check_edits
from .files import Files
from .ground import check_access, check_avoided, check_clip, check_roads, check_water
from .inputs import Inputs
from .listed import check_communities, check_pairs, check_standing_hubs
from .overlay import Overlay
from .overlays import check_areas, check_crossings
from .prices import check_digging, check_leases
from .verdict import Verdict

_Check = Callable[[Files, Inputs], Iterator[str]]
_CHECKS: dict[str, _Check] = {
    "roads.source": check_roads,
    "roads.clip": check_clip,
    "roads.avoid": check_avoided,
    "roads.water": check_water,
    "communities.source": check_communities,
    "demand.pairs": check_pairs,
    "existing.source": check_leases,
    "existing.access": check_access,
    "existing.hubs": check_standing_hubs,
    "design.keep": check_kept,
    "design.built": check_built,
    "design.edits": check_edits,
    "output.areas": check_areas,
    "output.crossings": check_crossings,
}


def check_sources(files: Files, folder: Path) -> Verdict:
    """Check against each input that is still there, and say which are not."""
    inputs = Inputs(read_config(folder / "config.toml"), Overlay(files.point[files.summary.hub]))
    checks = [check for key, check in _CHECKS.items() if key in inputs.at_hand]
    if isinstance(inputs.config.roads.clip, tuple):
        checks.append(check_clip)
    violations = [fault for check in (*checks, check_digging, check_existing) for fault in _run(check, files, inputs)]
    gone = [f"{key} ({path})" for key, path in inputs.named.items() if key not in inputs.at_hand]
    return Verdict(list(dict.fromkeys(violations)), gone, list(_unverified(files, inputs)))


def _run(check: _Check, files: Files, inputs: Inputs) -> Iterator[str]:
    try:
        yield from check(files, inputs)
    except InputError as error:  # the run could read it, so it has changed
        yield f"inputs: an input can no longer be used: {error}"


def _unverified(files: Files, inputs: Inputs) -> Iterator[str]:
    costs = inputs.config.costs
    if "roads.source" not in inputs.named:
        yield "the roads, which were downloaded or given in memory"
    if "communities.source" not in inputs.named:
        if not _has_places(inputs):
            yield "the communities, for which the config names no list"
        # The config does not tell a list that was given in memory from the roads' own towns.
        elif difference := next(_run(check_communities, files, inputs), "").removeprefix("inputs: "):
            yield f"the communities, which were given in memory or else have changed: {difference}"
    lacks_roads = (costs.trench_by_class or costs.trench_column) and "roads.source" not in inputs.at_hand
    if lacks_roads or (costs.surcharge and "costs.surcharge" not in inputs.at_hand):
        yield "the prices of trenches, beyond that the settings allow them"


def _has_places(inputs: Inputs) -> bool:
    """Tell whether the roads are at hand in one of OpenStreetMap's formats, which hold towns too."""
    if "roads.source" not in inputs.at_hand:
        return False
    with suppress(InputError), lone_member(inputs.at_hand["roads.source"], OSM_SUFFIXES) as path:
        return format_of(path) in (Format.OSM, Format.OVERPASS_JSON)
    return False
