"""Gives each hop its loss budget."""

import math
from dataclasses import replace
from typing import Any

from ...config import Config
from ...config.tables.loading import LoadingSettings
from ...model.finished import Finished

_CONNECTORS = 2  # one at each end


def with_losses(design: Finished) -> Finished:
    """Add `loss_db` to each hop over fibre."""
    return replace(design, routes=[_with_losses(route, design.config) for route in design.routes])


def _with_losses(route: dict[str, Any], config: Config) -> dict[str, Any]:
    hops = [hop | {"loss_db": _loss_db(hop, config)} if hop["trenches"] else hop for hop in route["hops"]]
    backup = {"backup": _with_losses(route["backup"], config)} if "backup" in route else {}
    return route | {"hops": hops} | backup


def _loss_db(hop: dict[str, Any], config: Config) -> float:
    return round(hop_loss_db(hop["length_m"], config.estimate.slack, config.estimate.joint_km, config.loading), 2)


def hop_loss_db(length_m: float, slack: float, joint_km: float, settings: LoadingSettings) -> float:
    """Add up what a hop loses in its fibre, splices and connectors, and the margin.

    `slack` is the share by which cable is longer than its trench. There is a joint between each `joint_km` of cable
    and the next, or none if that is 0.
    """
    cable_km = length_m / 1000 * (1 + slack)
    joints = max(0, math.ceil(round(cable_km / joint_km, 9)) - 1) if joint_km else 0
    fibre_db = cable_km * settings.fibre_db_per_km
    return fibre_db + joints * settings.splice_db + _CONNECTORS * settings.connector_db + settings.margin_db
