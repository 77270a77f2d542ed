"""Divides the cost among the communities."""

from typing import Any

import numpy as np

from ....solvers.common.kernel import Floats
from ...model.finished import Finished
from .usage import Usage


def with_shares(design: Finished, usage: Usage, outlay: Any) -> Finished:
    """Add each community's share, and the cost of what it alone needs."""
    communities = design.communities
    is_served = communities["connected"].to_numpy(bool)
    saving = np.zeros(len(communities))
    for item in (item for item in usage.items if len(item.users) == 1):
        saving[[*item.users]] += item.fixed_cost + item.traffic_cost
    share = rounded_to_total(share_out(design, usage, outlay[["cost"]])[:, 0], design.summary()["cost"]["total"], 2)
    columns = {
        "cost_share": np.where(is_served, share, np.nan),
        "saving": np.where(is_served & ~communities["hub"].to_numpy(bool), saving.round(2), np.nan),
    }
    return design.with_columns("communities", columns)


def share_out(design: Finished, usage: Usage, amounts: Any) -> Floats:
    """Turn a table of amounts by the id of a feature into one by community.

    Those who need a trench or a shelter share it equally, and its cables and equipment by their traffic. What nobody
    needs is shared by all who are served.
    """
    served = np.flatnonzero(design.communities["connected"].to_numpy(bool))
    gbps = design.communities["demand_gbps"].to_numpy(float)
    shares = np.zeros((len(gbps), amounts.shape[1]))
    for item, own in zip(usage.items, amounts.loc[[item.id for item in usage.items]].to_numpy(), strict=True):
        users = np.fromiter(item.users, np.int64) if item.users else served
        traffic = gbps[users] if gbps[users].any() else np.ones(len(users))
        by_traffic = item.traffic_cost and item.traffic_cost / (item.fixed_cost + item.traffic_cost)
        shares[users] += np.outer((1 - by_traffic) / len(users) + by_traffic * traffic / traffic.sum(), own)
    return shares


def rounded_to_total(parts: Floats, total: float, digits: int) -> Floats:
    """Round some parts, and let the largest take up what that gains or loses."""
    parts = parts.round(digits)
    parts[parts.argmax()] += total - parts.sum()
    return parts.round(digits) + 0.0  # which is never written as -0.0
