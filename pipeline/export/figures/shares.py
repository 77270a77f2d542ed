"""Divides the cost among the communities."""

import numpy as np

from ....solvers.common.kernel import Floats
from ...model.finished import Finished
from .usage import Usage


def with_shares(design: Finished, usage: Usage) -> Finished:
    """Add each community's share, and the cost of what it alone needs.

    Those who need a trench or a shelter share it equally, and its cables and equipment by their traffic. What nobody
    needs is shared by all who are served.
    """
    communities = design.communities
    is_served = communities["connected"].to_numpy(bool)
    gbps = communities["demand_gbps"].to_numpy(float)
    share = np.zeros(len(communities))
    saving = np.zeros(len(communities))
    for item in usage.items:
        users = np.fromiter(item.users, np.int64) if item.users else np.flatnonzero(is_served)
        traffic = gbps[users] if gbps[users].any() else np.ones(len(users))
        share[users] += item.fixed_cost / len(users) + item.traffic_cost * traffic / traffic.sum()
        if len(item.users) == 1:
            saving[users] += item.fixed_cost + item.traffic_cost
    share = _in_cents(share, design.summary()["cost"]["total"])
    columns = {
        "cost_share": np.where(is_served, share, np.nan),
        "saving": np.where(is_served & ~communities["hub"].to_numpy(bool), saving.round(2), np.nan),
    }
    return design.with_columns("communities", columns)


def _in_cents(shares: Floats, total: float) -> Floats:
    """Round to cents, and let the largest share take up what that gains or loses."""
    shares = shares.round(2)
    shares[shares.argmax()] += total - shares.sum()
    return shares.round(2)
