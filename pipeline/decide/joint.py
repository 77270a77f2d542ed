"""Improves a small design by the model that chooses everything at once, and proves its total."""

from dataclasses import replace

import numpy as np

from ...solvers.common.errors import TooLargeError
from ...solvers.common.stop import Stop
from ...solvers.joint.model import JointHop, solve_joint
from ...solvers.joint.problem import JointProblem, Traffic, all_links
from ...solvers.loading import Trenches
from ..civil.problem import civil_problem, fixed_costs
from ..config import Config
from ..equip.catalogue import catalogue_of
from ..export.layers import build_layers
from ..model.attached import Attached
from ..model.outcome import Outcome
from ..model.routes import EquippedRoute, Hop, Scheme
from ..support.errors import InputError
from .draft import total_of

_MOST_SECONDS = 600  # without a time limit, since a proof may never come


def joint_problem(attached: Attached, config: Config) -> JointProblem:
    """State the problem. Raises InputError for what the model does not cover, or cannot hold."""
    demands = attached.demands
    for asked, name in ((demands.has_tiers, "a backbone"), (demands.protected.any(), "protection")):
        if asked:
            raise InputError(f'design.method = "joint" cannot be combined with {name}. Use "auto" or "exact".')
    graph = attached.graph
    civil = civil_problem(attached, config)
    needs_cable = attached.kinds.needs_cable(graph.kind)
    trenches = Trenches(
        graph.ends,
        graph.length_m,
        needs_cable,
        graph.capacity,
        attached.graph.delay(attached.kinds),
        civil.shelter_cost,
        civil.reach,
    )
    hubs = frozenset(attached.roots.tolist())
    traffic = [
        Traffic(int(attached.node[origin]), frozenset({int(attached.node[end])}) if demands.are_given else hubs, gbps)
        for origin, end, gbps in demands.pairs
    ]
    if any(own.origin in own.destinations for own in traffic):
        raise InputError(
            'design.method = "joint" needs the two ends of each demand to be apart. Merge them, or use "auto".'
        )
    shared_cables = config.loading.cables == "shared"
    problem = JointProblem(
        trenches, civil.edge_cost, traffic, catalogue_of(config), config.loading.max_delay, shared_cables
    )
    try:
        all_links(problem)
    except TooLargeError as error:
        raise InputError(f'design.method = "joint": {error} Raise design.site_spacing_km, or use "auto".') from None
    return problem


def with_joint_design(outcome: Outcome, problem: JointProblem, config: Config, stop: Stop) -> Outcome:
    """Take the model's design if it is the cheaper, and its bound if that is the higher."""
    attached = outcome.attached
    if not problem.traffic:
        return outcome
    routes, bound = solve_joint(problem, stop.at_most(_MOST_SECONDS))
    if np.isfinite(bound):
        bound = max(outcome.bounds.total or 0, bound + fixed_costs(attached, config)[1])
        outcome = replace(outcome, bounds=outcome.bounds._replace(total=bound))
    if routes is None:
        return outcome
    equipped = replace(
        outcome.equipped,
        scheme=Scheme(civil_problem(attached, config).layout_of([])),
        trenches=attached.graph,
        trench_delay=attached.graph.delay(attached.kinds),
        routes=[_route(attached, demand, hops) for demand, hops in enumerate(routes)],
        loading_bound=None,
    )
    cost = build_layers(attached, equipped, config).costs(config)
    if cost["total"] >= total_of(attached, outcome.equipped, config):
        return outcome
    return replace(outcome, equipped=replace(equipped, loading_cost=cost["cable"] + cost["equipment"]))


def _route(attached: Attached, demand: int, hops: list[JointHop]) -> EquippedRoute:
    origin, destination, gbps = attached.demands.pairs[demand]
    if not attached.demands.are_given:
        destination = int(attached.hubs[(attached.node[attached.hubs] == hops[-1].link.nodes[-1]).argmax()])
    vertex = attached.graph.vertex_of_node.tolist()
    own = [Hop(vertex[link.nodes[0]], vertex[link.nodes[-1]], technology, [*link.edges]) for link, technology in hops]
    return EquippedRoute(origin, destination, gbps, own)
