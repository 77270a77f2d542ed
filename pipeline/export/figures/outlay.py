"""What each feature of a design takes in capital and costs to run. Any sum of these is an estimate of its own."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ...config.tables.estimate import EstimateSettings
from ...model.finished import Finished
from ...model.fittings import FITTINGS
from ..waypoints import waypoints_in

# A feature's cost is in one of the first four, or is the present value of its rent. The last two are counts.
WORKS = ["trench", "cable", "plant", "whole_life", "rent_a_year", "joint_count", "crossing_count"]


def outlay_by_feature(design: Finished) -> Any:
    """Give, by id, the `cost` of each feature that is built or served, its works and their outlay."""
    return with_outlay(_works(design), design.config.estimate)


def with_outlay(works: Any, rates: EstimateSettings) -> Any:
    """Add the lines of the estimate to a table of works. What is rented needs no upkeep."""
    slack = rates.slack * works["cable"]
    joints = rates.joint_cost * works["joint_count"]
    crossings = rates.crossing_cost * works["crossing_count"]
    owned = works["trench"] + works["cable"] + works["plant"] + slack + joints + crossings
    bought = owned + works["whole_life"]
    upkeep = rates.upkeep * owned
    return works.assign(
        slack=slack,
        joints=joints,
        crossings=crossings,
        engineering=rates.engineering * bought,
        contingency=rates.contingency * (1 + rates.engineering) * bought,
        capital=rates.mark_up * bought,
        upkeep_a_year=upkeep,
        running=upkeep + works["rent_a_year"],
    )


def _works(design: Finished) -> pd.DataFrame:
    config = design.config
    trenches: Any = design.trenches
    towns: Any = design.served
    lease = (trenches["cost"] - config.existing.access_cost * trenches.get("joins", 0)) * (trenches["kind"] == "lease")
    dish = (config.satellite_price or 0.0) * (towns["medium"] == "satellite").to_numpy(bool)
    crossings = [len(waypoints_in(listed)) for listed in trenches.get("crossings", [None] * len(trenches))]
    housed = design.shelters["cost"] + design.shelters["equipment_cost"] + _fitted(design.shelters)
    leased = _rented(design, lease, config.existing.lease_per_m_year is not None)
    dishes = _rented(design, dish, config.satellite.cost_year is not None)
    cables = design.cables["cost"]
    tables = (
        _table(trenches, cost=trenches["cost"], trench=trenches["cost"] - lease, crossing_count=crossings, **leased),
        _table(design.cables, cost=cables, cable=cables, joint_count=_joints(design)),
        _table(design.shelters, cost=housed, plant=housed),
        _table(design.radio, cost=design.radio["cost"], plant=design.radio["cost"]),
        _table(towns, cost=dish + _fitted(towns), plant=_fitted(towns), **dishes),
    )
    return pd.concat(tables)


def _table(layer: Any, **columns: Any) -> pd.DataFrame:
    columns = dict.fromkeys(WORKS, 0) | columns | {"phase": layer.get("phase", 1)}
    return pd.DataFrame({name: np.asarray(values, float) for name, values in columns.items()}, pd.Index(layer["id"]))


def _rented(design: Finished, cost: Any, is_yearly: bool) -> dict[str, Any]:
    return {"rent_a_year": cost / design.config.estimate.years_worth} if is_yearly else {"whole_life": cost}


def _fitted(sites: Any) -> Any:
    return sum(sites[fitting.cost].fillna(0) for fitting in FITTINGS if fitting.cost in sites)


def _joints(design: Finished) -> Any:
    """Count the joints of the whole network, and share them among the cables by length."""
    rates = design.config.estimate
    metres = math.fsum(design.cables["length_m"])
    count = math.ceil(round(metres / 1000 * (1 + rates.slack) / rates.joint_km, 6)) if rates.joint_km else 0
    return count * design.cables["length_m"] / (metres or 1)
