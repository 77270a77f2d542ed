import itertools

import networkx as nx
import numpy as np
import pytest

from fibreplan.pipeline import InfeasibleError
from support.regions import design_of, roads_of, towns_of

GE_ONLY = {"equipment": [{"from": "GE", "to": "GE", "cost": 10_000, "delay": 1}]}
STEP = 0.3  # degrees, some 33 km: two steps are within the reach, and three are not


def random_streets(seed):
    """A grid of 4 x 4 with some streets missing, and five towns, of which the first is the hub."""
    random = np.random.default_rng(seed)
    grid = nx.grid_2d_graph(4, 4)
    for street in random.permutation(list(grid.edges))[:5].tolist():
        ends = tuple(map(tuple, street))
        if ends not in set(nx.bridges(grid)) and ends[::-1] not in set(nx.bridges(grid)):
            grid.remove_edge(*ends)
    return grid, [tuple(corner) for corner in random.permutation(list(grid.nodes))[:5].tolist()]


@pytest.mark.parametrize(("seed", "max_delay"), list(itertools.product(range(4), (1, 2))))
def test_a_design_is_found_exactly_when_the_roads_allow_one(seed, max_delay):
    grid, corners = random_streets(seed)
    roads = roads_of(*(STEP * np.array(street) for street in grid.edges))
    towns = towns_of(**{f"T{number}": STEP * np.array(corner) for number, corner in enumerate(corners)})
    settings = {"loading.max_delay": max_delay, "design.site_spacing_km": 5, **GE_ONLY}
    longest = max(nx.shortest_path_length(grid, corners[0], corner) for corner in corners)
    if longest <= 2 * (max_delay + 1):
        assert max(route["delay"] for route in design_of(roads, towns, settings).routes) <= max_delay
    else:
        with pytest.raises(InfeasibleError, match="max_delay"):
            design_of(roads, towns, settings)


def test_only_the_late_route_is_dug_again():
    # The cheapest tree runs Hub, A, B, C round three sides of a square, and C is one side from the hub.
    square = [(0, 0), (0.25, 0), (0.25, 0.25), (0, 0.36), (0, 0)]
    towns = towns_of(Hub=square[0], A=square[1], B=square[2], C=square[3])
    tree = design_of(roads_of(square), towns)
    prompt = design_of(roads_of(square), towns, {"loading.max_delay": 0})
    assert tree.summary()["shelters"] == 2
    assert prompt.summary()["shelters"] == 1
    assert prompt.summary()["trench_km"] == pytest.approx(27.83 + 27.64 + 39.81, abs=0.1)  # not from B to C
