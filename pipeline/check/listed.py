"""Checks a design against the lists of communities, hubs and pairs."""

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterator
from contextlib import suppress
from operator import itemgetter

import numpy as np
import pandas as pd
import shapely

from ..ingest.communities import read_communities
from ..ingest.edited_communities import demoted_rows
from ..ingest.existing import read_hubs
from ..ingest.gains import read_gains
from ..ingest.names import NameIndex
from ..ingest.pairs import read_pairs
from ..model.communities import Communities
from ..support.report import Quiet
from .files import Files, apart, differs
from .inputs import AT_AN_EDGE_M, Inputs
from .schema import Community, Point

_SAME_PLACE_M = 2.2  # within which a point of existing.hubs is a community


def check_communities(files: Files, inputs: Inputs) -> Iterator[str]:
    """The design has the communities of the list and no others, and gives each what the list asks for."""
    if inputs.lacks_edits:
        return
    listed = read_communities(inputs.config, None, inputs.edits, Quiet())
    source = (inputs.config.communities.source or inputs.named["roads.source"]).name
    source += " as edited" * bool(inputs.edits)
    towns = _matched(files, listed)
    found = {town.id for town in towns.values()}
    for town in files.communities:
        if town.id not in found and not _may_be_a_standing_hub(files, town):
            yield f"inputs: {town.name} ({town.id}) is in the design, but not in {source}"
    for row in range(len(listed)):
        if row not in towns:
            yield f"inputs: {listed.label(row)} is in {source}, but not in the design"
    for row, fault in (*_changes(files, listed, towns, inputs), *_unmet_roles(files, listed, towns, inputs)):
        yield f"inputs: in {source}, {listed.label(row)} {fault}"


def check_standing_hubs(files: Files, inputs: Inputs) -> Iterator[str]:
    """Each point of existing.hubs that a drop could join to the design is one of its hubs."""
    config = inputs.config
    if "roads.clip" in inputs.named and "roads.clip" not in inputs.at_hand:
        return
    points = read_hubs(inputs.named["existing.hubs"], config, Quiet())
    rows = np.flatnonzero(np.isfinite(points.lonlat[:, 0]))
    if config.roads.clip:
        rows = rows[shapely.contains_xy(inputs.boundary(AT_AN_EDGE_M), *inputs.overlay.flat(points.lonlat[rows]).T)]
    places = [town.points for town in files.communities if town.points and not _may_be_a_standing_hub(files, town)]
    places += [point for trench in files.trenches if trench.kind == "road" for point in trench.points]
    probes = shapely.points(inputs.overlay.flat(points.lonlat[rows]))
    hubs = [town.points for town in files.communities if town.points and (town.id in files.hubs or not town.connected)]
    for probe, place in inputs.overlay.index_of_points(places).query_nearest(probes, all_matches=False).T:
        point = tuple(points.lonlat[rows[probe]])
        is_near = apart(point, places[place]) < 990 * config.communities.max_drop_km
        if is_near and all(apart(point, hub) > _SAME_PLACE_M for hub in hubs):
            yield f"inputs: {points.label(int(rows[probe]))} is in existing.hubs, but is not a hub of the design"


def check_pairs(files: Files, inputs: Inputs) -> Iterator[str]:
    """The design carries the pairs of the table whose ends can be connected, and no others."""
    towns = files.communities
    pairs = read_pairs(inputs.config, _as_list(files), Quiet()) or []
    is_reachable = [town.connected or (town.reason or "").startswith("in no demand") for town in towns]
    wanted = Counter(
        (towns[start].id, towns[end].id, gbps)
        for start, end, gbps in pairs
        if is_reachable[start] and is_reachable[end]
    )
    routed = Counter((route.start, route.end, route.gbps) for route in files.routes)
    source = inputs.named["demand.pairs"].name
    for extra, fault in (
        (wanted - routed, "asks for {}, which no route carries"),
        (routed - wanted, "does not ask for {}"),
    ):
        for start, end, gbps in extra:
            demand = f"{gbps:g} Gbps from {files.community[start].name} to {files.community[end].name}"
            yield f"inputs: {source} {fault.format(demand)}"


def _matched(files: Files, listed: Communities) -> dict[int, Community]:
    """Find the design's community for each row, by its name and place or else by either, in whatever order."""
    towns: dict[int, Community] = {}
    for key in (itemgetter(0, 1), itemgetter(0), itemgetter(1)):
        taken = {town.id for town in towns.values()}
        waiting: dict[Hashable, deque[Community]] = defaultdict(deque)
        for town in (town for town in files.communities if town.id not in taken):
            waiting[key((town.name, _rounded(town.points)))].append(town)
        for row in (row for row in range(len(listed)) if row not in towns):
            if same := waiting[key((listed.names[row], _rounded(_position(listed, row))))]:
                towns[row] = same.popleft()
    return dict(sorted(towns.items()))


def _changes(
    files: Files, listed: Communities, towns: dict[int, Community], inputs: Inputs
) -> Iterator[tuple[int, str]]:
    """Find the rows whose name, place or figures are not the design's."""
    config = inputs.config
    figures = {"population": listed.population, "max_ring_km": listed.max_ring_km}
    if not config.demand.pairs:
        figures["demand_gbps"] = listed.demand_gbps
    gains = read_gains(listed, config, Quiet())
    if config.budget.limit is not None or files.summary.seeks_profit:
        figures["value"] = gains.value
    if files.summary.business:
        figures["revenue_a_year"] = np.zeros(len(listed)) if gains.revenue is None else gains.revenue
    for row, town in towns.items():
        point = _position(listed, row)
        if town.name != listed.names[row]:
            yield row, f"is the design's {town.name}, under another name"
        if point and town.points:
            if (metres := apart(point, town.points)) > _SAME_PLACE_M:
                yield row, f"is {metres:,.0f} m from where the design has it"
        elif point or town.points:
            yield row, f"has {'a' if point else 'no'} position, unlike in the design"
        for key, column in figures.items():
            written = getattr(town, key) or 0
            if differs(written, true := np.nan_to_num(column[row]), 1e-6):
                yield row, f"has a {key} of {true:,.12g}, but the design is for {written:,.12g}"


def _unmet_roles(
    files: Files, listed: Communities, towns: dict[int, Community], inputs: Inputs
) -> Iterator[tuple[int, str]]:
    """Find the rows that ask for something that the design does not give."""
    config = inputs.config
    index = NameIndex(listed)
    named = {_row_of(index, name) for name in config.communities.hub_names} - demoted_rows(listed, inputs.edits)
    has_other_hubs = files.summary.hub_guess or files.summary.format == 1 or config.existing.hubs
    for row, town in towns.items():
        is_hub = listed.is_hub[row] or row in named
        has_fibre = town.connected and town.medium in ("fibre", None)
        home = towns.get(_row_of(index, listed.homes[row]))
        # Of several hubs, the home's may be on another network.
        can_be_home = home and home.connected and home.backbone and len(files.hubs) == 1
        unmet = {
            "is removed": listed.is_removed[row] and town.connected,
            "is a hub": is_hub and town.connected and town.id not in files.hubs,
            "is no hub": not is_hub and town.id in files.hubs and not has_other_hubs,
            "has a shelter": listed.wants_shelter[row] and has_fibre and town.id not in files.shelter_at,
            "is backbone": listed.is_backbone[row] and has_fibre and not town.backbone,
            "is to be protected": listed.wants_protection[row] and not town.protect,
            "is required": listed.is_required[row] and town.value is not None and not town.required,
            f"has {listed.homes[row]} as its home": (
                home and can_be_home and has_fibre and not town.backbone and town.home != home.id
            ),
        }
        yield from ((row, f"{role}, unlike in the design") for role, is_unmet in unmet.items() if is_unmet)


def _may_be_a_standing_hub(files: Files, town: Community) -> bool:
    """Tell whether a community looks like a point of existing.hubs, which has no people and no demand of its own."""
    is_empty = town.population is None and (not town.demand_gbps or bool(files.config.demand.pairs))
    return bool(files.config.existing.hubs) and is_empty and (town.id in files.hubs or not town.connected)


def _row_of(index: NameIndex, name: str) -> int:
    """Find the row that a name means, or -1."""
    with suppress(LookupError):
        return index.find(name) if name else -1
    return -1


def _position(listed: Communities, row: int) -> Point | None:
    return tuple(listed.lonlat[row].tolist()) if np.isfinite(listed.lonlat[row, 0]) else None


def _rounded(point: Point | None) -> Point | None:
    return point and (round(point[0], 7), round(point[1], 7))


def _as_list(files: Files) -> Communities:
    """Make a list of the design's own communities, in which the names of a table of pairs can be looked up."""
    towns = files.communities
    names = [town.name for town in towns]
    uses = Counter(names)
    # A point of existing.hubs is not in the list, and so may share a name with one that is.
    shadowed = {town.name: town for town in towns if uses[town.name] > 1 and _may_be_a_standing_hub(files, town)}
    names = [town.id if shadowed.get(town.name) is town else town.name for town in towns]
    lonlat = np.array([town.points[:2] if town.points else (np.nan, np.nan) for town in towns])
    figures = np.zeros(len(towns))
    marks = np.zeros(len(towns), bool)
    ids = [town.id for town in towns]
    blanks = figures, figures, figures, marks, marks, marks, marks, marks, marks
    return Communities("the design", ids, names, lonlat, *blanks, [], pd.DataFrame())
