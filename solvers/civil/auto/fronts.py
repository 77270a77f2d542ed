"""The dynamic program that places shelters. A node's front is the choices for its subtree that no other beats."""

from typing import NamedTuple

import numpy as np

from ...common.kernel import Flags, Ints, inner_kernel
from ..problem import CivilProblem

_NONE = -1
_SILENT = -np.inf  # the length run in a subtree that holds nothing, whose edges are not dug
_CHOICES_A_NODE = 8  # at first
_VERTEX = np.dtype(
    [
        ("parent", np.int64),
        ("length", np.float64),  # of the edge to the parent
        ("edge_cost", np.float64),
        ("site_cost", np.float64),
        ("front", np.int64),  # its first choice
    ]
)
_CHOICE = np.dtype(
    [
        ("cost", np.float64),
        ("run", np.float64),
        ("sheltered", np.bool_),
        ("site", np.int32),  # the vertex of the shelter that it adds
        ("left", np.int32),  # the two choices that it builds on
        ("right", np.int32),
        ("next", np.int32),  # in its front
    ],
    align=True,
)


class _Program(NamedTuple):
    vertices: np.ndarray  # parents first
    choices: np.ndarray  # each vertex starts with the choice of its own number
    made: Ints  # one element: the number of choices
    reach: float


def best_sites(problem: CivilProblem, is_terminal: Flags, order: Ints, up: Ints) -> Ints | None:
    """Choose the cheapest shelters for a rooted tree. Returns None if no choice keeps within the reach."""
    room = _CHOICES_A_NODE * len(order)
    while not _fill_fronts(program := _new_program(problem, is_terminal, order, up, room)):
        room *= 4
    front = []
    choice = program.vertices["front"][0]
    while choice != _NONE:
        front.append(choice)
        choice = program.choices["next"][choice]
    if not front:
        return None
    choices = program.choices[: program.made[0]]
    is_taken = np.zeros(len(choices) + 1, bool)  # the last stands for none
    is_taken[front[choices["cost"][front].argmin()]] = True
    _take_parts(choices, is_taken)
    sites = choices["site"][is_taken[:-1]]
    return order[sites[sites != _NONE]]


def _new_program(problem: CivilProblem, is_terminal: Flags, order: Ints, up: Ints, room: int) -> _Program:
    position = np.empty(problem.node_count, np.int64)
    position[order] = np.arange(len(order))
    edges = up[order[1:]]
    vertices = np.zeros(len(order), _VERTEX)
    vertices["parent"][1:] = position[problem.ends[edges].sum(axis=1) - order[1:]]
    vertices["length"][1:] = problem.length[edges]
    vertices["edge_cost"][1:] = problem.edge_cost[edges]
    vertices["site_cost"] = problem.shelter_cost[order]
    vertices["front"] = np.arange(len(order))
    choices = np.empty(room, _CHOICE)
    choices[: len(order)] = (0.0, _SILENT, False, _NONE, _NONE, _NONE, _NONE)
    choices["run"][: len(order)][is_terminal[order]] = 0.0
    return _Program(vertices, choices, np.array([len(order)], np.int64), problem.terrain_reach)


@inner_kernel
def merge_signals(run: float, sheltered: bool, other_run: float, other: bool, reach: float) -> tuple[float, bool]:
    """Find the signal that stands for two that meet."""
    if run + other_run <= reach:
        if sheltered and not (other and other_run < run):
            return run, True
        if other:
            return other_run, True
    return run if run > other_run else other_run, False


@inner_kernel
def _fill_fronts(program: _Program) -> bool:
    """Merge each front into that of its parent. Returns False if there is no room for the choices."""
    vertices, choices, made, reach = program
    for number in range(len(vertices) - 1, 0, -1):
        vertex = vertices[number]
        if made[0] == len(choices):
            return False
        if vertex["front"] != _NONE and vertex["site_cost"] < np.inf:
            _add_shelter(program, number)
        merged = np.int64(_NONE)
        left = vertex["front"]
        while left != _NONE:
            below = choices[left]
            run = below["run"] + vertex["length"]
            cost = below["cost"] + (0.0 if run == _SILENT else vertex["edge_cost"])
            right = vertices[vertex["parent"]]["front"] if run <= reach else _NONE
            while right != _NONE:
                if made[0] == len(choices):
                    return False
                beside = choices[right]
                both = choices[made[0]]
                both["cost"] = cost + beside["cost"]
                both["run"], both["sheltered"] = merge_signals(
                    run, below["sheltered"], beside["run"], beside["sheltered"], reach
                )
                both["site"] = _NONE
                both["left"] = left
                both["right"] = right
                merged = _offer_next(program, merged)
                right = beside["next"]
            left = below["next"]
        vertices[vertex["parent"]]["front"] = merged
    return True


@inner_kernel
def _add_shelter(program: _Program, number: int) -> None:
    """Add to a vertex's front the choice of a shelter there, on top of its cheapest."""
    choices = program.choices
    vertex = program.vertices[number]
    cheapest = vertex["front"]
    rival = cheapest
    while rival != _NONE:
        if choices[rival]["cost"] < choices[cheapest]["cost"]:
            cheapest = rival
        rival = choices[rival]["next"]
    choice = choices[program.made[0]]
    choice["cost"] = choices[cheapest]["cost"] + vertex["site_cost"]
    choice["run"] = 0.0
    choice["sheltered"] = True
    choice["site"] = number
    choice["left"] = cheapest
    choice["right"] = _NONE
    vertex["front"] = _offer_next(program, vertex["front"])


@inner_kernel
def _offer_next(program: _Program, front: int) -> int:
    """Put the next choice in a front unless another beats it, and drop those that it beats. Returns the front."""
    choices = program.choices
    number = program.made[0]
    choice = choices[number]
    choice["next"] = front
    last = choice
    while last["next"] != _NONE:
        rival = choices[last["next"]]
        if _beats(rival, choice):  # then the choice has beaten none, since the rival would beat those too
            return front
        if _beats(choice, rival):
            last["next"] = rival["next"]
        else:
            last = rival
    program.made[0] += 1
    return number


@inner_kernel
def _beats(choice: np.void, rival: np.void) -> bool:
    is_no_worse = choice["cost"] <= rival["cost"] and choice["run"] <= rival["run"]
    return bool(is_no_worse and (choice["sheltered"] or not rival["sheltered"]))


@inner_kernel
def _take_parts(choices: np.ndarray, is_taken: Flags) -> None:
    """Take also the choices that a taken one builds on, which were made before it."""
    for number in range(len(choices) - 1, -1, -1):
        if is_taken[number]:
            is_taken[choices[number]["left"]] = True
            is_taken[choices[number]["right"]] = True
