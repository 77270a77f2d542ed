"""Finds what serving each community gains, and how it could be served without fibre."""

import numpy as np
from scipy.spatial import KDTree

from ...solvers.common.kernel import Flags, Floats, Ints
from ..config import Config
from ..model.attached import Choices, RadioLink
from ..model.communities import Communities
from ..model.inputs import CommunityInputs
from ..support.errors import counted
from ..support.geodesy import in_space, metres_between
from ..support.report import Report
from .demands import wants_protection
from .masts import radio_groups, within_masts
from .sight import Survey, sight_between

_MOST_HOSTS = 24  # for one community, since every pair in a town of schools would be too many
_MOST_SURVEYED = 150
_MASTS_FULL = "in sight of only full masts: no trench reaches it, so raise radio.links_per_mast"


def find_choices(
    inputs: CommunityInputs,
    communities: Communities,
    survey: Survey | None,
    hubs: Ints,
    is_placed: Flags,
    is_reachable: Flags,
    config: Config,
    report: Report,
) -> tuple[Choices, dict[int, str]]:
    """List the choices, and the communities for which no mast has room, with that reason.

    A community that must be protected, or must hold a shelter, gets fibre if trenches reach it.
    """
    needs_fibre = wants_protection(communities, config) | communities.wants_shelter | communities.is_backbone
    is_open = is_placed & ~(needs_fibre & is_reachable)
    is_open[hubs] = False
    gbps = communities.demand_gbps
    by_satellite = is_open & (gbps <= config.satellite.gbps) & (config.satellite_price is not None)
    gains = inputs.gains.padded(len(communities))
    value = gains.value
    may_leave_out = config.budget.limit is not None or gains.seeks_profit
    if not (config.radio.enabled and config.radio.delay <= config.loading.max_delay):
        return Choices(gains, may_leave_out, [], np.arange(len(value)), by_satellite), {}
    by_radio = is_open & (gbps <= config.radio.gbps)
    seen = _radio_links(survey, communities.lonlat, hubs, by_radio, is_reachable, config, report)
    group = radio_groups(communities.lonlat, gbps, by_radio, config.radio.gbps)
    worth = value + (value.sum() + 1) * communities.is_required
    links = within_masts(seen, group, ~is_reachable & ~by_satellite, worth, config.radio.links_per_mast)
    crowded_out = {link.town for link in seen} - {link.town for link in links}
    return Choices(gains, may_leave_out, links, group, by_satellite), dict.fromkeys(crowded_out, _MASTS_FULL)


def _radio_links(
    survey: Survey | None, lonlat: Floats, hubs: Ints, by_radio: Flags, is_host: Flags, config: Config, report: Report
) -> list[RadioLink]:
    hosts = np.flatnonzero(is_host)
    index = KDTree(in_space(lonlat[hosts]))
    to_hub_m = KDTree(in_space(lonlat[hubs])).query(index.data)[0]
    longest_m = 1000 * config.radio.max_km
    links = []
    unknown = 0
    for town in np.flatnonzero(by_radio).tolist():
        near = np.array(index.query_ball_point(in_space(lonlat[[town]])[0], longest_m), np.int64)
        length_m = metres_between(lonlat[np.full(len(near), town)], lonlat[hosts[near]])
        fitting = np.flatnonzero((length_m <= longest_m) & (hosts[near] != town))
        ranked = fitting[_likeliest_first(length_m[fitting], to_hub_m[near[fitting]], by_radio[hosts[near[fitting]]])]
        own: list[RadioLink] = []
        for position in ranked[:_MOST_SURVEYED]:
            link = RadioLink(town, int(hosts[near[position]]), float(length_m[position]))
            if survey is None:
                own.append(link)
            elif (sight := sight_between(survey, lonlat[[town, link.host]], link.length_m, config.radio)) is None:
                unknown += 1
            elif sight.clearance_m >= 0:
                own.append(link._replace(**sight._asdict()))
            if len(own) == _MOST_HOSTS:
                break
        links += own
    if unknown:
        report.warn(
            f"Not offered: {counted(unknown, 'radio path')} over ground for which radio.terrain has no heights. "
            "Give a file that covers the region, with its voids filled."
        )
    return links


def _likeliest_first(length_m: Floats, to_hub_m: Floats, may_use_radio: Flags) -> Ints:
    """Take in turn the nearest hosts, those nearest to a hub, and the nearest that will surely have fibre."""
    keys = (length_m, to_hub_m, length_m + 1e9 * may_use_radio)
    return np.argsort(np.min([np.argsort(np.argsort(key, kind="stable")) for key in keys], axis=0), kind="stable")
