"""The arguments that routes and requests share."""

import numpy as np

from ...common.kernel import Flags
from ...common.stop import Stop

AUTO_SECONDS = 5.0
EXACT_SECONDS = 300.0


def check_options(reach: float, method: str, methods: tuple[str, ...], site_limit: int | None) -> None:
    if method not in methods:
        raise ValueError(f"There is no method {method!r} for this problem. Choose from {', '.join(methods)}.")
    if not reach > 0:
        raise ValueError("The reach must be above zero.")
    if site_limit is not None and site_limit < 1:
        raise ValueError("The limit of regenerators at a site must be at least 1.")
    if site_limit is not None and method not in ("auto", "exact"):
        raise ValueError(f"The {method} method cannot keep a limit of regenerators at a site. Use auto or exact.")


def candidate_flags(node_count: int, candidates: Flags | None) -> Flags:
    if candidates is None:
        return np.ones(node_count, bool)
    if np.shape(candidates) != (node_count,):
        raise ValueError("The candidate sites must be given as one flag for each node.")
    return np.array(candidates, bool)


def limited_stop(stop: Stop | None, method: str) -> Stop:
    """Give the method its own time limit, unless the caller set one."""
    return (stop or Stop()).at_most(EXACT_SECONDS if method == "exact" else AUTO_SECONDS)
