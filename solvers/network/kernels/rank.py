"""How two designs are compared."""

import numpy as np

from ...common.kernel import Floats, inner_kernel
from ..problem import NONE
from ..tuning import TUNING
from .ledger import Ledger, allowed
from .model import Model
from .rules import is_supported

RANK_SIZE = 4


@inner_kernel
def write_rank(
    model: Model, ledger: Ledger, cost: float, limit: float, seeks_uptime: bool, price: float, rank: Floats
) -> None:
    """Write what designs are compared by, the weightiest first: faults, value lost, downtime and money.

    Value or downtime that has a price counts as money. Beyond the limit only what is spent counts.
    A limit must not be met by protecting less, so that is a fault.
    """
    totals = ledger.totals[0]
    cost += totals["premium"]
    outlay = cost + allowed(ledger, model.budgeted)
    is_skimping = limit < np.inf and totals["excess_m"] > TUNING.sharing_allowed_m
    rank[0] = totals["faults"] + totals["overload"] + 0.5 * is_skimping + 0.25 * (outlay > limit)
    rank[1] = 0.0
    for town in range(len(model.towns)):
        rank[0] += not is_supported(model, ledger, town)
        rank[1] += model.towns[town]["value"] * (ledger.towns[town]["option"] == NONE and outlay <= limit)
    rank[2] = totals["downtime"] if seeks_uptime and outlay <= limit else 0.0
    rank[3] = (cost if outlay <= limit else outlay) + model.prices.shared_m * totals["excess_m"]
    if price and outlay <= limit:
        sought = 2 if seeks_uptime else 1
        rank[3] += price * rank[sought] + (0.0 if seeks_uptime else allowed(ledger, model.lifetime))
        rank[sought] = 0.0


@inner_kernel
def is_better(rank: Floats, rival: Floats) -> bool:
    """Compare two ranks, without heeding what sums in another order may differ by."""
    for place in range(RANK_SIZE):
        if abs(rank[place] - rival[place]) > 1e-11 * abs(rank[place]) + 1e-9:
            return rank[place] < rival[place]
    return False
