"""The business case of a network, and of each of its communities."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ....solvers.common.kernel import Floats
from ...model.finished import Finished
from .cash import Case, Flows, earns, payback_years, rate_of_return
from .shares import share_out
from .usage import Usage


class Stakes(NamedTuple):
    """By community that is served: its part of the network's business."""

    of_capital: Floats  # and by phase: a share of that phase's
    of_running: Floats  # likewise, of all that is running once that phase is built
    revenue: Floats  # a year, once take-up is full
    phase: np.ndarray  # from 0

    def flows(self, case: Case) -> Flows:
        """Give the flows by community and year, which add up to the network's."""
        whole = case.flows()
        capital = self.of_capital[:, case.last_phase(case.years)] * whole.capital
        running = self.of_running[:, case.last_phase(case.years - 1)] * whole.running
        return Flows(capital, running, self.revenue[:, None] * case.take_up[self.phase])


def stakes_of(design: Finished, usage: Usage, outlay: Any) -> Stakes:
    """Share the capital and the running costs of each phase as the total is shared."""
    is_served = design.communities["connected"].to_numpy(bool)
    towns = design.served
    phases = np.arange(1, max(len(design.config.budget.phases), 1) + 1)
    built = outlay[["phase"]].to_numpy()
    amounts = np.hstack(
        (outlay[["capital"]].to_numpy() * (built == phases), outlay[["running"]].to_numpy() * (built <= phases))
    )
    parts = share_out(design, usage, pd.DataFrame(amounts, outlay.index))[is_served]
    of_capital, of_running = np.hsplit(parts / parts.sum(axis=0).clip(1e-9), 2)
    phase = outlay.loc[towns["id"], "phase"].to_numpy(int) - 1
    return Stakes(of_capital, of_running, towns["revenue_a_year"].to_numpy(float), phase)


def with_business(design: Finished, usage: Usage, outlay: Any) -> Finished:
    """Add the summary's `business` and each served community's own figures, if there is any revenue."""
    if not earns(design):
        return design
    case = Case.of(design, outlay)
    flows = case.flows()
    whole = {key: None if np.isnan(own[0]) else float(own[0]) for key, own in _worth(case, flows.net[None]).items()}
    business = whole | {
        "payback_years": whole["payback_years"] and round(whole["payback_years"]),
        "revenue_a_year": round(float(case.revenue.sum()), 2),
        "cash_flow": [[year, *row] for year, row in enumerate(np.transpose(flows).round(2).tolist())],
        "sensitivity": [swing._asdict() for swing in case.sensitivity()],
    }
    own = _worth(case, stakes_of(design, usage, outlay).flows(case).net)
    columns = pd.DataFrame(own, design.served.index).reindex(design.communities.index)
    columns["payback_years"] = columns["payback_years"].astype("Int64")
    return design.with_columns("communities", dict(columns)).with_summary({"business": business})


def _worth(case: Case, flows: Floats) -> dict[str, Floats]:
    npv = case.present_value(flows).round(2)
    subsidy = np.where(npv < 0, -npv, 0.0)
    return {
        "npv": npv,
        "irr": rate_of_return(flows, case.rates.discount).round(6),
        "payback_years": payback_years(flows),
        "subsidy": subsidy,
    }
