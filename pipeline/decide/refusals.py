"""Says why no design keeps the rules, and what would let one."""

from dataclasses import replace

import numpy as np

from ...solvers.network.build import can_serve
from ...solvers.network.evaluate import Evaluation
from ...solvers.network.problem import Problem
from ..config import Config
from ..model.attached import Attached
from ..support.errors import InfeasibleError, counted
from ..support.money import money
from .allowances import budget_unit


def refusal(attached: Attached, problem: Problem, found: Evaluation, config: Config) -> InfeasibleError:
    """Make the error for the best solution that was found, which breaks a rule."""
    if not len(found.unserved) and len(dual := found.faulty[problem.demands["is_dual_homed"][found.faulty]]):
        return InfeasibleError(
            f"{attached.communities.label(int(problem.demands['origin'][dual[0]]))} has no second route to another hub "
            "within design.reach_km and loading.max_delay. Raise those, or do without protection.dual_homing."
        )
    if len(towns := np.append(found.unserved, problem.demands["origin"][found.faulty])):
        return InfeasibleError(_of_town(attached, problem, int(towns[0]), config))
    if len(found.overloaded):
        lon, lat = attached.graph.lonlat[problem.ends[found.overloaded[0], 0]]
        return InfeasibleError(
            f"The leased fibre at latitude {lat:.4f}, longitude {lon:.4f} has too few strands for its traffic, and "
            "no design digs round it. Lease more strands there, or add a road."
        )
    count = int((problem.towns["is_required"] & ~attached.is_hub).sum())
    what = f"the {counted(count, 'required community', 'required communities')}" if count else "the hub alone"
    if problem.links_hubs:
        what = f"{what} and the linked hubs" if count else "the linked hubs alone"
    currency = config.costs.currency
    needed = money(np.ceil(budget_unit(config) * found.spent), currency)
    needed += " of capital" * (config.budget.covers == "capital")
    return InfeasibleError(
        f"The budget of {money(config.budget.limit or 0, currency)} is too small: the cheapest design found for {what} "
        f"needs {needed}. Raise the budget to that{', or require fewer' if count else ''}."
    )


def _of_town(attached: Attached, problem: Problem, town: int, config: Config) -> str:
    """Blame the first limit without which a town could be served."""
    label = attached.communities.label(town)
    if problem.rules.has_pairs:  # another of its pairs may well be carried
        own = np.flatnonzero((problem.demands["origin"] == town) | (problem.demands["destination"] == town))
        alone = (replace(problem, demands=problem.demands[[demand]]) for demand in own)
        problem = next((one for one in alone if not can_serve(one, town)), problem)
    untimed = problem.rules._replace(max_delay=np.inf)
    if can_serve(replace(problem, rules=untimed), town):
        return (
            f"The route of {label} needs equipment, and no choice of it, of shelters and of trenches meets "
            f"loading.max_delay = {config.loading.max_delay:g}. Raise that limit or design.reach_km."
        )
    if config.design.max_detour and can_serve(replace(problem, rules=untimed._replace(max_detour=np.inf)), town):
        return (
            f"{label} has no route within design.max_detour that keeps the reach and passes its home. "
            "Raise that limit, or name another home."
        )
    barred = "in water or where an edit forbids one," if attached.edits else "in water"
    return (
        f"{label} has no route within design.reach_km, with no shelter {barred} and only the equipment that is listed. "
        "Raise it, or make a community on its side a hub."
    )
