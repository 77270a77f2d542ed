"""Tells the user what is amiss with the communities, in a line for each kind of thing."""

from collections import Counter, defaultdict

import numpy as np

from ..config import Config
from ..model.communities import Communities
from ..support.errors import InfeasibleError, InputError, counted, some_of
from ..support.report import Report

MOST_CONNECTED = 10_000
_LISTED_IN_FULL = 3


def report_findings(communities: Communities, reasons: dict[int, str], config: Config, report: Report) -> None:
    served = [index for index in range(len(communities.names)) if index not in reasons]
    if len(served) > MOST_CONNECTED:
        raise InputError(
            f"{communities.source}: {len(served):,} communities are near the roads, and the limit for one design is "
            f"{MOST_CONNECTED:,}. Keep the larger ones, or design a part at a time with roads.clip."
        )
    lines = _unreachable(communities, reasons)
    if lines and config.communities.unreachable == "fail":
        raise InfeasibleError("\n".join([*lines, 'Set communities.unreachable = "report" to design for the others.']))
    for line in lines:
        report.warn(line)
    names = Counter(communities.names)
    if repeated := [f"{name} ({count} times)" for name, count in names.most_common() if count > 1]:
        report.warn(f"Repeated names, each kept as its own community: {some_of(repeated)}.")
    at_point = defaultdict(list)
    for index in served:
        at_point[tuple(communities.lonlat[index])].append(communities.names[index])
    if shared := [some_of(names, 2, " + ") for names in at_point.values() if len(names) > 1]:
        report.warn(f"Communities at the same point, each kept with its own demand: {some_of(shared, 3, '; ')}.")
    demand = np.sum(communities.demand_gbps[served])
    report.note(f"{len(served):,} of {len(communities.names):,} communities attached, asking for {demand:,.0f} Gbps")


def _unreachable(communities: Communities, reasons: dict[int, str]) -> list[str]:
    by_cause = defaultdict(list)
    for index, reason in reasons.items():
        by_cause[reason.partition(":")[0]].append(index)
    lines = []
    for cause, members in by_cause.items():
        if len(members) <= _LISTED_IN_FULL:
            lines += [f"Not connected: {communities.label(index)} is {reasons[index]}." for index in members]
        else:
            named = some_of(map(communities.label, members), 8 if len(members) <= 8 else 3)
            lines.append(f"Not connected: {counted(len(members), 'community', 'communities')} {cause}: {named}.")
    return lines
