"""Which moves the search makes for each aim, in which order, and with what weight in a time limit."""

from functools import partial

import numpy as np

from ..common.stop import Stop
from .bounds import has_ring_bound, is_bounded_by_tree
from .build import is_few, is_small
from .coverage import choose_service
from .moves import reequip, rework, serve_one_more
from .problem import Aim
from .rings import breaks_detours, close_rings, close_rings_again, use_rings
from .search import Search, Step
from .trees import plant_closer, plant_trees
from .tuning import EFFORT, TIME, TUNING
from .views import fixed_costs, total_view


def lower_cost(search: Search, stop: Stop, is_bounded: bool = False) -> None:
    """Serve everyone for less. If it `is_bounded`, the tree search also proves what it can."""
    has_choice = search.problem.has_choice
    starts = [Step(partial(choose_service, rounds=_choice_rounds(search, stop)), 1)] * has_choice
    # The bound on rings comes later and is the higher, but a time limit may leave it no room.
    needs_bound = is_bounded and not has_choice and not (has_ring_bound(search.problem) and stop.time_limit is None)
    starts.append(Step(partial(plant_trees, is_bounded=needs_bound), 3))
    starts += _closer_trees(search)
    _start(search, starts, stop)
    if _meets_bound(search):
        return
    if keeps_layout(search) or _is_foreseen(search):
        search.run([Step(reequip, 1, TIME.light_overhead)], stop)
    else:
        _go_on(search, _true_steps(search), stop)
    _insist(search, stop)


def raise_value(search: Search, stop: Stop) -> None:
    """Gain more within the limit or, where value has a price, more than it costs."""
    ways = [False] * search.aim.seeks_profit + [True] * (search.aim.limit < np.inf)
    choices = [partial(choose_service, fills_limit=way) for way in ways if not search.problem.rules.has_pairs]
    starts = [Step(partial(choose, rounds=_choice_rounds(search, stop)), 2) for choose in choices]
    starts += [Step(plant_trees, 2), *(Step(partial(choose, rounds=0), 0.3) for choose in choices)]
    _start(search, starts, stop)
    steps = _true_steps(search, effort=1.0 if is_few(search.problem) else EFFORT.within_budget)
    if is_few(search.problem):
        steps.append(Step(serve_one_more, 4))
    _go_on(search, steps, stop)
    _insist(search, stop)


def lower_downtime(search: Search, stop: Stop) -> None:
    """Make cuts cost less, within the limit."""
    search.run([Step(partial(close_rings, effort=EFFORT.uptime), 1)] * 4 + _true_steps(search), stop)


def lower_outage_cost(search: Search, stop: Stop) -> None:
    """Make the design and its cuts together cost less."""
    first, second = EFFORT.priced_uptime
    rings = [
        Step(partial(close_rings, effort=first, holds_protected=True), 10 * first),
        # A few protected routes are soon laid apart again, and may then take part in a better ring.
        Step(partial(close_rings, effort=second, holds_protected=not is_few(search.problem)), 10 * second),
    ]
    search.run([Step(use_rings, 1), *rings, *_true_steps(search)], stop)


def keeps_layout(search: Search) -> bool:
    """Tell whether a method of the thesis was asked for, and its layout meets all that the problem asks."""
    return search.methods.design != "auto" and _layout_suffices(search)


def _start(search: Search, starts: list[Step], stop: Stop) -> None:
    """Make the first moves in their share of the time. What they find decides which others follow."""
    weights = [sum(step.weight for step in steps) for steps in (starts, _ring_steps(search), _true_steps(search))]
    search.run(starts, stop.portion(weights[0] / sum(weights)))


def _go_on(search: Search, true_steps: list[Step], stop: Stop) -> None:
    """Search for any rings, and then at true prices. With few demands those gain most, so they always get a moment."""
    ring_steps = _ring_steps(search)
    weights = [sum(step.weight for step in steps) for steps in (ring_steps, true_steps)]
    search.run(ring_steps, stop.portion(weights[0] / sum(weights)))
    search.run(true_steps, stop.at_least(TIME.least_overheads * stop.overhead * is_few(search.problem)))


def _choice_rounds(search: Search, stop: Stop) -> int:
    """Among many demands, further rounds take long and gain little, so only a time limit pays for them."""
    return TUNING.choice_rounds if is_few(search.problem) or stop.time_limit else 1


def _closer_trees(search: Search) -> list[Step]:
    """Also search with shelters close enough for each technology that falls short of the longest reach."""
    reaches = np.unique(search.problem.catalogue.reach)[:-1].tolist()
    return [Step(partial(plant_closer, reach=reach), 2) for reach in reaches if search.methods.design == "auto"]


def _is_foreseen(search: Search) -> bool:
    """Tell whether a large tree search saw so much of the true price that ruin and recreate has little to find."""
    problem = search.problem
    if is_few(problem) or not _layout_suffices(search):
        return False
    has_fibre = search.best.has_fibre
    foreseen = total_view(problem, has_fibre).repriced(search.layouts[0]).cost + fixed_costs(problem, has_fibre)[1]
    return search.evaluation.cost <= (1 + TUNING.unforeseen_share) * foreseen


def _layout_suffices(search: Search) -> bool:
    is_plain = search.aim == Aim() and search.problem.is_plain
    return is_plain and search.evaluation.is_valid and _is_within_layout(search)


def _meets_bound(search: Search) -> bool:
    """Tell whether the best solution is proven the cheapest, but for rounding."""
    problem = search.problem
    bound = search.tree_bounds.total
    if bound is None or not is_bounded_by_tree(problem, search.best):
        return False
    is_whole = search.evaluation.is_valid and not search.evaluation.shared_m.any()
    return is_whole and search.evaluation.cost <= bound + fixed_costs(problem, search.best.has_fibre)[1] + 1


def _is_within_layout(search: Search) -> bool:
    edges = np.setdiff1d(search.best.used_edges, search.problem.decided_edges)
    return any(np.isin(edges, layout.edges).all() for layout in search.layouts)


def _ring_steps(search: Search) -> list[Step]:
    """Search for rings where second routes are required, or where the tree's routes proved too long."""
    problem = search.problem
    is_protected = problem.demands["is_protected"].any()
    if is_few(problem):
        return [Step(partial(close_rings, effort=EFFORT.few_rings), 1.5)] if is_protected else []
    if not (is_protected or breaks_detours(search)):
        return []
    if is_protected and problem.ground is not None:
        first, second = EFFORT.rings_kept_apart
        return [Step(partial(close_rings, effort=first), 5), Step(partial(close_rings_again, effort=second), 2)]
    return [Step(partial(close_rings, effort=EFFORT.rings if is_protected else EFFORT.detours), 5)]


def _true_steps(search: Search, effort: float = 1.0) -> list[Step]:
    """Go on at true prices. Ruin and recreate finds the more, the fewer the demands that it must move."""
    weight = float(np.clip(TIME.rework_by_demands / (len(search.problem.demands) + 1) - 0.7, 0.3, 10))
    light = TIME.light_overhead
    if not is_small(search.problem):  # where a last polish takes longer to set up than it is worth
        return [Step(partial(rework, effort=effort * EFFORT.large_rework), weight, light), Step(reequip, 0.7, light)]
    polish = partial(rework, warmth=0.2, effort=effort / 4)
    return [
        Step(partial(rework, effort=effort), weight, light),
        Step(reequip, 0.7, light),
        Step(polish, weight / 3, light),
    ]


def _insist(search: Search, stop: Stop) -> None:
    """Go beyond a time limit rather than end with no valid solution, unless a town has no route at all."""
    found = search.evaluation
    if not found.is_valid and stop.time_limit is not None and not len(found.unserved):
        search.run([Step(rework, 1), Step(reequip, 1)], stop.without_limit())
