"""Duarte's methods for the RLP, with the paper's parameters. Each returns its sites as a bitset."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...common.kernel import Floats, Ints
from ...common.stop import Stop
from ..bits import size
from .constructions import decode, greedy, h1, h2
from .exchange import improve
from .problem import Problem

CONSTRUCTIONS: dict[str, Callable[..., Ints]] = {"greedy": greedy, "h1": h1, "h2": h2}
ALPHA = {"greedy": 0.9, "h1": 0.6, "h2": 0.9}
GRASP_STARTS = 100
POPULATION = 100
ELITE = 15
MUTANTS = 10
ELITE_BIAS = 0.7
GENERATIONS = 20


class _Individual(NamedTuple):
    sites: Ints
    keys: Floats  # by node: the higher, the earlier it becomes a site


def construct(problem: Problem, name: str, stop: Stop, alpha: float = 1.0) -> Ints:
    """Run one construction, and the local search after it."""
    return improve(problem, CONSTRUCTIONS[name](problem.bits.within, problem.bits.candidates, alpha), stop)


def grasp(problem: Problem, name: str, bound: int, stop: Stop) -> Ints:
    """Keep the best of many random constructions."""
    best = construct(problem, name, stop, ALPHA[name])
    starts = 1
    while size(best) > bound and stop.progress(starts, GRASP_STARTS) < 1:
        best = min(best, construct(problem, name, stop, ALPHA[name]), key=size)
        starts += 1
    return best


def brkga(problem: Problem, bound: int, stop: Stop, random: np.random.Generator) -> Ints:
    """Evolve orders of the nodes by a biased random-key genetic algorithm."""
    elite: list[_Individual] = []
    newcomers = random.random((POPULATION, problem.node_count))
    generation = 0
    while True:
        population = elite.copy()
        for keys in newcomers:
            # The decoder alone keeps every site that comes early in the order, so the local search follows it.
            sites = improve(problem, decode(problem.bits.within, np.argsort(-keys)), stop)
            population.append(_Individual(sites, keys))
            if size(sites) <= bound or stop.seconds_left() == 0:
                break
        population.sort(key=lambda individual: size(individual.sites))
        elite = population[:ELITE]
        best = elite[0].sites
        if size(best) <= bound or stop.progress(generation, GENERATIONS) == 1:
            return best
        newcomers = _breed(np.array([individual.keys for individual in population]), random)
        generation += 1


def _breed(ranked: Floats, random: np.random.Generator) -> Floats:
    """Cross elite keys with others, and add random ones. `ranked` has a row for each individual, the best first."""
    child_count = POPULATION - ELITE - MUTANTS
    node_count = ranked.shape[1]
    elite = random.choice(ranked[:ELITE], child_count)
    others = random.choice(ranked[ELITE:], child_count)
    children = np.where(random.random((child_count, node_count)) < ELITE_BIAS, elite, others)
    return np.vstack([children, random.random((MUTANTS, node_count))])
