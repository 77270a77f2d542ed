"""Divides the cost among the communities."""

from itertools import chain
from typing import Any

import numpy as np
from scipy.sparse import csr_array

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
    items = usage.items
    served = np.flatnonzero(design.communities["connected"].to_numpy(bool)).tolist()
    counts = np.array([len(item.users or served) for item in items], np.int64)
    user = np.fromiter(chain.from_iterable(item.users or served for item in items), np.int64)
    used = np.arange(len(items)).repeat(counts)
    gbps = design.communities["demand_gbps"].to_numpy(float)[user]
    traffic = np.where(np.bincount(used, gbps)[used] == 0, 1, gbps)
    fixed_cost, traffic_cost = np.reshape([(item.fixed_cost, item.traffic_cost) for item in items], (-1, 2)).T
    by_traffic = traffic_cost / (fixed_cost + traffic_cost).clip(1e-9)
    share = ((1 - by_traffic) / counts)[used] + by_traffic[used] * traffic / np.bincount(used, traffic)[used]
    shares = csr_array((share, (user, used)), shape=(len(design.communities), len(items)))
    return shares @ amounts.loc[[item.id for item in items]].to_numpy(float)


def rounded_to_total(parts: Floats, total: float, digits: int) -> Floats:
    """Round some parts, and let the largest take up what that gains or loses."""
    parts = parts.round(digits)
    parts[parts.argmax()] += total - parts.sum()
    return parts.round(digits) + 0.0  # which is never written as -0.0
