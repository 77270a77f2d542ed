"""Duarte's methods for the RLP, with the paper's parameters. Each returns its sites as a bitset."""

from collections.abc import Callable

import numpy as np

from ...common.kernel import Floats, Ints
from ...common.stop import Stop
from .bits import size
from .constructions import decode, greedy, h1, h2
from .exchange import improve
from .problem import Problem

CONSTRUCTIONS: dict[str, Callable[..., Ints]] = {"greedy": greedy, "h1": h1, "h2": h2}
ALPHA = {"greedy": 0.9, "h1": 0.6, "h2": 0.9}
GRASP_STARTS = 100
POPULATION, ELITE, MUTANTS, ELITE_BIAS, GENERATIONS = 100, 15, 10, 0.7, 20


def construct(problem: Problem, name: str, stop: Stop, alpha: float = 1.0) -> Ints:
    return improve(problem, CONSTRUCTIONS[name](problem.bits.within, problem.bits.candidates, alpha), stop)


def grasp(problem: Problem, name: str, bound: int, stop: Stop) -> Ints:
    best, starts = construct(problem, name, stop, ALPHA[name]), 1
    while size(best) > bound and stop.progress(starts, GRASP_STARTS) < 1:
        best = min(best, construct(problem, name, stop, ALPHA[name]), key=size)
        starts += 1
    return best


def brkga(problem: Problem, bound: int, stop: Stop, random: np.random.Generator) -> Ints:
    """The decoder alone keeps every site that comes early in the order, so the local search follows it."""
    elite: list[tuple[Ints, Floats]] = []
    newcomers, generation = random.random((POPULATION, problem.node_count)), 0
    while True:
        population = elite.copy()
        for keys in newcomers:
            sites = improve(problem, decode(problem.bits.within, np.argsort(-keys)), stop)
            population.append((sites, keys))
            if size(sites) <= bound or stop.seconds_left() == 0:
                break
        population.sort(key=lambda individual: size(individual[0]))
        elite = population[:ELITE]
        if size(elite[0][0]) <= bound or stop.progress(generation, GENERATIONS) == 1:
            return elite[0][0]
        newcomers = _breed(np.array([keys for _, keys in population]), random)
        generation += 1


def _breed(ranked: Floats, random: np.random.Generator) -> Floats:
    count, length = POPULATION - ELITE - MUTANTS, ranked.shape[1]
    elite, others = random.choice(ranked[:ELITE], count), random.choice(ranked[ELITE:], count)
    children = np.where(random.random((count, length)) < ELITE_BIAS, elite, others)
    return np.vstack([children, random.random((MUTANTS, length))])
