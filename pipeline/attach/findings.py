"""Tells the user what is amiss with the communities, in a line for each kind of thing."""

from collections import Counter, defaultdict

import numpy as np

from ..config import Config
from ..model.communities import Communities
from ..support.errors import InfeasibleError, InputError, counted, some_of
from ..support.report import Report

MOST_CONNECTED = 10_000
NOT_CONNECTED = "Not connected"
_MOST_NAMED = 8


def require_few(communities: Communities, count: int) -> None:
    """Fail if more communities are to be connected than one design can hold."""
    if count > MOST_CONNECTED:
        raise InputError(
            f"{communities.source}: {count:,} communities are near the roads, and the limit for one design is "
            f"{MOST_CONNECTED:,}. Keep some with communities.where, or design a part at a time with roads.clip."
        )


def report_findings(communities: Communities, reasons: dict[int, str], report: Report) -> None:
    """Warn of repeated names and points, and count the communities that trenches can reach."""
    attached = [index for index in range(len(communities)) if index not in reasons]
    require_few(communities, len(attached))
    names = Counter(communities.names)
    if repeated := [f"{name} ({count} times)" for name, count in names.most_common() if count > 1]:
        report.warn(f"Repeated names, each kept as its own community: {some_of(repeated)}.")
    at_point = defaultdict(list)
    for index in attached:
        at_point[tuple(communities.lonlat[index])].append(communities.names[index])
    if shared := [some_of(names, 2, " + ") for names in at_point.values() if len(names) > 1]:
        report.warn(f"Communities at the same point, each kept with its own demand: {some_of(shared, 3, '; ')}.")
    demand = np.sum(communities.demand_gbps[attached])
    report.note(f"{len(attached):,} of {len(communities):,} communities attached, asking for {demand:,.0f} Gbps")


def report_unreachable(communities: Communities, reasons: dict[int, str], config: Config, report: Report) -> None:
    """Warn of the communities that cannot be served, in one line for each cause, or fail if the config says so."""
    by_cause = defaultdict(list)
    for index in sorted(reasons, key=lambda index: -np.nan_to_num(communities.population[index])):
        by_cause[reasons[index].partition(":")[0]].append(index)
    lines = []
    for cause, members in by_cause.items():
        if len(members) == 1:
            lines.append(f"{NOT_CONNECTED}: {communities.label(members[0])} is {reasons[members[0]]}.")
        else:
            named = some_of(map(communities.label, members), _MOST_NAMED if len(members) <= _MOST_NAMED else 3)
            lines.append(f"{NOT_CONNECTED}: {counted(len(members), 'community', 'communities')} {cause}: {named}.")
    if lines and config.communities.unreachable == "fail":
        raise InfeasibleError("\n".join([*lines, 'Set communities.unreachable = "report" to design for the others.']))
    for line in lines:
        report.warn(line)
