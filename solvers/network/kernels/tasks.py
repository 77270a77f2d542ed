"""The one way in to the kernels that lay routes, since numba would compile the router anew for each other."""

from typing import NamedTuple

import numpy as np

from ...common.kernel import Floats, inner_kernel
from .anneal import anneal, recreate, settle_homes, straighten
from .filling import price_additions
from .ledger import Ledger
from .model import Model
from .proposer import Proposer, reprice
from .service import serve_waiting
from .shedding import Shares, shed

SERVE, FIT, STRAIGHTEN, SETTLE_HOMES, PRICE_ADDITIONS, PRICE_GAIN, ANNEAL = range(7)


class Findings(NamedTuple):
    ranks: Floats  # of the best state while annealing, with room for two more
    cost_to_add: Floats  # by town


@inner_kernel
def perform(task: int, model: Model, ledger: Ledger, proposer: Proposer, shares: Shares, findings: Findings) -> bool:
    """Do a task on the proposer's terms. Tells whether the ledger has room for more."""
    if task == SERVE:
        serve_waiting(model, ledger, proposer)
    elif task == FIT:
        if proposer.terms[0]["price"]:
            shed(model, ledger, proposer, shares, np.inf)
            reprice(model, ledger, proposer, 0.0)
        recreate(model, ledger, proposer, shares)
    elif task == STRAIGHTEN:
        straighten(model, ledger, proposer, findings.ranks)
    elif task == SETTLE_HOMES:
        settle_homes(model, ledger, proposer)
    elif task == PRICE_ADDITIONS:
        price_additions(model, ledger, proposer, findings.cost_to_add)
    elif task == PRICE_GAIN:
        proposer.terms[0]["gain_price"] = shed(model, ledger, proposer, shares, np.inf)
    else:
        return anneal(model, ledger, proposer, shares, findings.ranks)
    return True
