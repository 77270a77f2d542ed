"""Times one relay path on the thesis's 100 x 100 grids (section 4.4)."""

import statistics
import time

import numpy as np

from fibreplan.solvers.civil import CivilProblem
from fibreplan.solvers.relay import relay_path

SIDE = 100


def grid(seed: int, reach: float, diagonals: int) -> CivilProblem:
    """The origin and destination stand outside the grid, joined for nothing to its first and last columns."""
    random = np.random.default_rng(seed)
    node = np.arange(SIDE * SIDE).reshape(SIDE, SIDE)
    neighbours = [(node[:, :-1], node[:, 1:]), (node[:-1], node[1:])]
    neighbours += [(node[:-1, :-1], node[1:, 1:]), (node[:-1, 1:], node[1:, :-1])][:diagonals]
    inner = np.vstack([np.column_stack((u.ravel(), v.ravel())) for u, v in neighbours])
    origin = SIDE * SIDE
    destination = SIDE * SIDE + 1
    outer = [(origin, v) for v in node[:, 0]] + [(v, destination) for v in node[:, -1]]
    length, cost = (np.append(random.integers(10, 31, len(inner)), np.zeros(len(outer))) for _ in range(2))
    shelter_cost = random.integers(reach, 2 * reach + 1, SIDE * SIDE + 2)
    return CivilProblem(np.vstack((inner, outer)), length, cost, shelter_cost, reach, [(origin, destination)])


def milliseconds(problem: CivilProblem) -> float:
    terrain = problem.terrain()
    started = time.perf_counter()
    relay_path(terrain, *problem.pairs[0])
    return 1000 * (time.perf_counter() - started)


if __name__ == "__main__":
    milliseconds(grid(0, 70, 0))
    print("| Neighbours | Reach | Median of 20 grids, ms |\n|---|---|---|")
    for diagonals in range(3):
        for reach in (50, 70, 110):
            median = statistics.median(milliseconds(grid(seed, reach, diagonals)) for seed in range(20))
            print(f"| {4 + 2 * diagonals} | {reach} | {median:.1f} |")
