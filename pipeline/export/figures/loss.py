"""Gives each hop its loss budget."""

from dataclasses import replace
from typing import Any

from ...config import Config
from ...equip.loss import hop_loss_db
from ...model.finished import Finished


def with_losses(design: Finished) -> Finished:
    """Add `loss_db` to each hop over fibre."""
    return replace(design, routes=[_with_losses(route, design.config) for route in design.routes])


def _with_losses(route: dict[str, Any], config: Config) -> dict[str, Any]:
    hops = [hop | {"loss_db": _loss_db(hop, config)} if hop["trenches"] else hop for hop in route["hops"]]
    backup = {"backup": _with_losses(route["backup"], config)} if "backup" in route else {}
    return route | {"hops": hops} | backup


def _loss_db(hop: dict[str, Any], config: Config) -> float:
    return round(hop_loss_db(hop["length_m"], config.estimate.slack, config.estimate.joint_km, config.loading), 2)
