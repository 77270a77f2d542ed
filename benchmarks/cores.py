"""Places core nodes on matrices made as in section 4 of the core node paper, on real networks and on large ones."""

import statistics
import time
from itertools import combinations, product
from pathlib import Path

import numpy as np
from measure import data_folder, header, row

from fibreplan.pipeline.existing.network import open_network
from fibreplan.pipeline.support.report import Report
from fibreplan.solvers.cores import CorePlacement, CoreProblem, solve_cores
from fibreplan.solvers.cores.evaluate import Evaluator

# Nodes: the longest link, the counts of cores and the hop limits of the paper's tables.
SIZES = {
    15: (100, (2, 3), (3, 5)),
    20: (100, (3, 5), (3, 5)),
    25: (200, (4, 6), (3, 5, 8)),
    30: (200, (5, 7), (4, 6, 10)),
}
OBJECTIVES = ("dist", "path")


def random_problems(size: int, objective: str) -> list[CoreProblem]:
    """The paper does not say how many nodes are edge nodes, so it is a third in one matrix and half in another."""
    longest, counts, hop_limits = SIZES[size]
    problems = []
    for edge_count in (size // 3, size // 2):
        distance = np.random.default_rng([size, edge_count]).integers(2, longest + 1, (size, size)).astype(float)
        np.fill_diagonal(distance, 0)
        problems += [
            CoreProblem(distance, [*range(edge_count)], *case, objective) for case in product(counts, hop_limits)
        ]
    return problems


def real_problems(path: Path, objective: str) -> list[CoreProblem]:
    distance = open_network(path, Report()).topology.distance
    order = np.random.default_rng(0).permutation(len(distance)).tolist()
    distance = np.minimum(distance, distance.T)
    settings = product((6, 12), (3, 6, 9), (3, 5, 8))
    return [CoreProblem(distance, order[:edge_count], count, hops, objective) for edge_count, count, hops in settings]


def timed(problems: list[CoreProblem], method: str) -> tuple[list[CorePlacement], list[float]]:
    answers = []
    seconds = []
    for problem in problems:
        started = time.process_time()
        answers.append(solve_cores(problem, method))
        seconds.append(time.process_time() - started)
    return answers, seconds


def enumerated(problem: CoreProblem) -> float:
    evaluator = Evaluator(problem)
    return min(evaluator.evaluate(list(chosen)) for chosen in combinations(problem.candidates.tolist(), problem.count))


def measure(name: str, problems: list[CoreProblem], enumerate_too: bool = False) -> None:
    (best, seconds) = timed(problems, "auto")
    (tabu, tabu_seconds) = timed(problems, "tabu")
    equal = sum(
        enumerated(problem) == answer.objective for problem, answer in zip(problems, best, strict=True) if enumerate_too
    )
    row(
        name,
        problems[0].objective,
        len(problems),
        sum(answer.optimal for answer in best),
        equal if enumerate_too else "",
        f"{statistics.median(seconds):.2f}, {max(seconds):.2f}",
        f"{statistics.mean(ours.objective / least.objective - 1 for ours, least in zip(tabu, best, strict=True)):.1%}",
        f"{max(tabu_seconds):.2f}",
    )


def compare_milp(objective: str) -> None:
    problems = random_problems(15, objective)[:4]
    (best, _) = timed(problems, "auto")
    (exact, seconds) = timed(problems, "exact")
    equal = sum(ours.optimal and ours.objective == optimum.objective for ours, optimum in zip(exact, best, strict=True))
    row(objective, len(problems), equal, f"{max(seconds):.1f}")


def measure_large(size: int, edge_count: int, count: int, hops: int) -> None:
    points = 1000 * np.random.default_rng(size).random((size, 2))
    problem = CoreProblem(np.linalg.norm(points[:, None] - points, axis=2), [*range(edge_count)], count, hops)
    ([best], [seconds]) = timed([problem], "auto")
    ([tabu], _) = timed([problem], "tabu")
    figures = best.objective, best.lower_bound, seconds, tabu.objective
    row(f"{size:,}", edge_count, count, hops, *(f"{figure:.1f}" for figure in figures))


if __name__ == "__main__":
    topologies = sorted((data_folder(__doc__) / "topologies").iterdir())
    timed(random_problems(15, "dist"), "auto")  # loads the kernels
    titles = (
        "Proven optimal",
        "Equal to enumeration",
        "Median and most seconds",
        "`tabu`'s mean excess",
        "Its most seconds",
    )
    header("Network", "Objective", "Cases", *titles)
    for size, objective in product(SIZES, OBJECTIVES):
        measure(f"Random, {size} nodes", random_problems(size, objective), size <= 25)
    for path, objective in product(topologies, OBJECTIVES):
        measure(path.stem, real_problems(path, objective))
    print()
    header("Objective", "Cases", "`exact` proves the same optimum", "Most seconds")
    for objective in OBJECTIVES:
        compare_milp(objective)
    print()
    header("Nodes", "Edge nodes", "Cores", "Hops", "`auto`, km", "Lower bound, km", "Seconds", "`tabu`, km")
    for case in ((100, 12, 12, 10), (200, 20, 15, 10), (1000, 30, 10, 6)):
        measure_large(*case)
