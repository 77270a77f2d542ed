"""Anneals a layout of any shape: takes out some routes and lays them again over perturbed costs.

Edges and sites are numbered together as items, sites last, and a route is the array of the items that it passes.
"""

from typing import NamedTuple

import numpy as np

from ...common.graph import as_array
from ...common.kernel import Flags, Floats, Ints, inline_kernel, inner_kernel, kernel
from ...common.reference import by_reference
from ...relay.labels import Labels
from ...relay.search import SHELTER, Terrain, cheapest_walk

_NOISE = 0.5
_REDRAWN_A_MOVE = 256


@by_reference
class Board(NamedTuple):
    terrain: Terrain  # its costs are views of `price`
    cost: Floats
    asking: Floats  # the perturbed cost
    price: Floats  # what a route pays: nothing for an item in use
    users: Ints
    pairs: Ints
    hub: int  # -1 if the pairs share no node
    is_target: Flags
    no_estimate: Floats
    labels: Labels


class Routes(NamedTuple):
    first: Ints
    items: Ints


@kernel
def lay_routes(board: Board, order: Ints) -> tuple[Routes, int]:
    """Lay the routes in order on an empty board. Also returns a pair that has none, or -1."""
    routes = [order[:0].copy() for _ in order]
    for pair in order:
        if not _lay(board, routes, pair, np.inf)[0]:
            return _packed(routes), pair
        _count(board, routes[pair], 1)
    return _packed(routes), -1


@kernel
def anneal_routes(board: Board, start: Routes, temperature: float, budget: float) -> tuple[Routes, Flags, float, int]:
    """Make moves. Returns the last routes, the items of the cheapest layout met, its cost, and the work done."""
    routes = [start.items[start.first[pair] : start.first[pair + 1]].copy() for pair in range(len(board.pairs))]
    best = board.users > 0
    cost = board.cost[best].sum()
    least = cost
    work = 0
    while work < budget:
        for _ in range(min(_REDRAWN_A_MOVE, len(board.cost))):
            item = np.random.randint(0, len(board.cost))
            _ask(board, item, board.cost[item] * (1 + _NOISE * (np.random.random() - 0.5)))
        change, spent = _move(board, routes, temperature * np.random.exponential(1.0))
        cost = cost + change
        work = work + spent + len(start.items) // 16 + 40
        if cost < least * (1 - 1e-12):
            best = board.users > 0
            least = cost
    return _packed(routes), best, least, work


@kernel
def _move(board: Board, routes: list[Ints], allowance: float) -> tuple[float, int]:
    """Lay some routes again, and keep them if they add at most `allowance`. Returns the change and the work."""
    pairs, pivot = _choose_routes(board, routes)
    earlier = [routes[pair] for pair in pairs]
    change = 0.0
    work = 0
    laid = 0
    for pair in pairs:
        change += _count(board, routes[pair], -1)
        routes[pair] = routes[pair][:0].copy()
    # Barring an item forces a new way; giving a site away lets routes share a shelter that none would buy alone.
    twist = np.random.random()
    twisted = pivot if twist < 0.5 else _site_near(board, pivot)
    if twist < 0.25 or twist > 0.6:
        _ask(board, twisted, board.cost[twisted] * (5.0 if twist < 0.25 else 1e-3))
    for pair in pairs:
        found, labels_made = _lay(board, routes, pair, (allowance - change) * (1 + _NOISE) + 1e-9)
        work += labels_made
        if not found:
            break
        change = change + _count(board, routes[pair], 1)
        laid = laid + 1
    _ask(board, twisted, board.cost[twisted])
    if laid == len(pairs) and change <= allowance:
        return change, work
    for index in range(len(pairs)):
        _count(board, routes[pairs[index]], -1)
        _count(board, earlier[index], 1)
        routes[pairs[index]] = earlier[index]
    return 0.0, work


@kernel
def _choose_routes(board: Board, routes: list[Ints]) -> tuple[Ints, int]:
    """Choose the routes through a few items of one route or of any, in random order, and the first of those items."""
    taken = np.zeros(len(routes), np.bool_)
    route = routes[np.random.randint(0, len(routes))]
    pivot = -1
    while len(route):
        item = route[np.random.randint(0, len(route))]
        wants_shelter = np.random.random() < 0.3
        for _ in range(len(route) if wants_shelter else 0):
            if item < len(board.terrain.length):
                item = route[np.random.randint(0, len(route))]
        for pair in range(len(routes)):
            taken[pair] |= _position(routes[pair], item) >= 0
        pivot = item if pivot < 0 else pivot
        if np.random.random() < 0.5:
            break
        if np.random.random() < 0.5:
            route = routes[np.random.randint(0, len(routes))]
    pairs = np.flatnonzero(taken)
    np.random.shuffle(pairs)
    return pairs, max(pivot, 0)


@inner_kernel
def _site_near(board: Board, item: int) -> int:
    graph = board.terrain.graph
    edge_count = len(board.terrain.length)
    node = graph.ends[item, np.random.randint(0, 2)] if item < edge_count else item - edge_count
    while np.random.random() < 0.65 and graph.first[node + 1] > graph.first[node]:
        node = graph.head[np.random.randint(graph.first[node], graph.first[node + 1])]
    return edge_count + int(node)


@kernel
def _lay(board: Board, routes: list[Ints], pair: int, limit: float) -> tuple[bool, int]:
    """Lay a pair's route. With a hub it ends at any shelter in use, and goes on as that shelter's signal does."""
    side = 1 if board.pairs[pair, 0] == board.hub else 0 if board.hub >= 0 else np.random.randint(0, 2)
    destination = board.pairs[pair, 1 - side]
    edge_count = len(board.terrain.length)
    board.is_target[destination] = True
    sources = np.full(1, board.pairs[pair, side], np.int64)
    walk = cheapest_walk(board.terrain, sources, board.is_target, board.no_estimate, limit, board.labels)
    board.is_target[destination] = False
    if walk.cost == np.inf:
        return False, walk.labels_made
    items = [edge_count + walk.nodes[i] if walk.steps[i] == SHELTER else walk.steps[i] for i in range(len(walk.steps))]
    for other in routes if walk.nodes[-1] != destination else routes[:0]:
        position = _position(other, edge_count + walk.nodes[-1])
        if position >= 0:
            items.extend(other[position:])
            break
    routes[pair] = as_array(items)
    return True, walk.labels_made + len(items)


@inline_kernel
def _position(route: Ints, item: int) -> int:
    for position in range(len(route)):
        if route[position] == item:
            return position
    return -1


@inline_kernel
def _ask(board: Board, item: int, asking: float) -> None:
    board.asking[item] = asking
    if board.users[item] == 0:
        board.price[item] = asking


@inner_kernel
def _count(board: Board, route: Ints, sign: int) -> float:
    """Add a route to the board (sign 1) or take it off (-1). Returns the change in cost."""
    change = 0.0
    edge_count = len(board.terrain.length)
    for item in route:
        board.users[item] += sign
        if board.users[item] == (1 if sign > 0 else 0):
            change += sign * float(board.cost[item])
            board.price[item] = 0.0 if sign > 0 else board.asking[item]
            if board.hub >= 0 and item >= edge_count:
                board.is_target[item - edge_count] = sign > 0
    return change


@kernel
def _packed(routes: list[Ints]) -> Routes:
    first = np.zeros(len(routes) + 1, np.int64)
    items = [0][:0]
    for pair in range(len(routes)):
        items.extend(routes[pair])
        first[pair + 1] = len(items)
    return Routes(first, as_array(items))
