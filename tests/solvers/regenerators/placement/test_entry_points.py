"""Refusals, edge cases, and networks too large to enumerate whose optimum is known."""

from itertools import combinations, pairwise

import numpy as np
import pytest

from fibreplan.solvers.common.errors import NoSolutionError, TooLargeError
from fibreplan.solvers.common.stop import Stop
from fibreplan.solvers.common.topology import Topology
from fibreplan.solvers.regenerators.placement import REQUEST_METHODS, limited, place_for_requests, place_on_routes


def network(links, lengths=None):
    return Topology(int(np.max(links)) + 1, np.array(links), np.array(lengths or [1.0] * len(links)))


def line(size):
    return network(list(pairwise(range(size))))


def ring(size):
    return network([*pairwise(range(size)), (size - 1, 0)])


def interrupted():
    stop = Stop()
    stop.interrupt()
    return stop


@pytest.mark.parametrize(
    ("topology", "route", "options", "words"),
    [
        (ring(5), [0, 1], {"method": "tree"}, "without cycles"),
        (line(5), [0, 1], {"method": "ring"}, "single ring"),
        (line(5), [0, 1], {"method": "set-cover", "site_limit": 1}, "cannot keep a limit"),
        (line(5), [0, 1], {"method": "all-to-all"}, "no method"),
        (line(5), [0, 1], {"site_limit": 0}, "at least 1"),
        (line(5), [0, 1], {"candidates": np.ones(4, bool)}, "one flag for each node"),
        (line(5), [0, 2], {}, "Route 1 steps"),
        (line(5), [0, 1, 0], {}, "twice"),
        (line(5), [0, 5], {}, "nodes of the network"),
    ],
)
def test_bad_routes_and_options_are_explained(topology, route, options, words):
    with pytest.raises(ValueError, match=words):
        place_on_routes(topology, 2, [route], **options)


@pytest.mark.parametrize("requests", [[[0, 5]], [[-1, 2]], [[0, 1, 2]]])
def test_bad_requests_are_explained(requests):
    with pytest.raises(ValueError, match="two nodes"):
        place_for_requests(line(5), 2, np.array(requests))


@pytest.mark.parametrize(("target", "words"), [(5, "no path joins"), (3, "link longer"), (2, "candidate site")])
def test_a_request_without_a_way_is_named(target, words):
    topology = network([(0, 1), (1, 2), (2, 3), (4, 5)], [1, 1, 9, 1])
    with pytest.raises(NoSolutionError, match=words) as raised:
        place_for_requests(topology, 1, np.array([[0, 1], [0, target]]), candidates=np.arange(6) != 1)
    assert raised.value.item == 1


def test_the_shortest_of_parallel_links_counts():
    topology = network([(0, 1), (1, 0), (1, 2), (2, 2), (2, 3)], [9, 1, 1, 1, 9])
    assert place_on_routes(topology, 2, [[0, 1, 2], [1]], "tree").stops == [[], []]
    with pytest.raises(NoSolutionError, match="link of the route") as raised:
        place_on_routes(topology, 2, [[0, 1, 2], [1, 2, 3]])
    assert raised.value.item == 1


def test_nothing_to_regenerate():
    assert place_on_routes(line(3), 1, []).stops == []
    assert place_for_requests(line(3), 1, np.empty((0, 2), int)).stops == []
    assert place_for_requests(line(3), 1, np.array([[1, 1], [2, 0]]), site_limit=1).stops == [[], [1]]


def test_a_tree_whose_hub_is_no_candidate_is_a_vertex_cover():
    spider = network([link for leg in range(1, 6) for link in ((0, leg), (leg, leg + 5))])
    routes = [[a + 5, a, 0, b, b + 5] for a, b in pairwise([1, 2, 3, 4, 5, 1])]
    placement = place_on_routes(spider, 3, routes, "tree", candidates=np.arange(11) > 0)
    assert len(placement.sites) == placement.lower_bound == 3


@pytest.mark.parametrize("method", REQUEST_METHODS)
def test_a_long_line(method):
    placement = place_for_requests(line(151), 5, np.array(list(combinations(range(0, 151, 10), 2))), method)
    assert placement.lower_bound == 29 <= len(placement.sites) <= (29 if method in ("auto", "exact") else 3 * 29)


def test_an_overload_names_a_signal_that_shares_in_it():
    routes = [[6, 7, 8, 9], [0, 1, 2, 3], [0, 1, 2, 3], [3, 2, 1, 0]]
    for place, signals in ((place_on_routes, routes), (place_for_requests, np.array(routes)[:, ::3])):
        with pytest.raises(NoSolutionError, match="this and 2 more") as raised:
            place(line(10), 2, signals, site_limit=1)
        assert raised.value.item in (1, 2, 3)


def test_an_overload_that_prices_cannot_show_names_nothing():
    """Half of each request could go either way round, but any two whole ways share a site."""
    squares = network([(0, 1), (2, 3), (0, 2), (1, 3), (4, 0), (4, 2), (5, 1), (5, 3), (6, 0), (6, 1), (7, 2), (7, 3)])
    with pytest.raises(NoSolutionError, match="singled out") as raised:
        place_for_requests(squares, 1, np.array([[4, 5], [6, 7]]), candidates=np.arange(8) < 4, site_limit=1)
    assert raised.value.item == -1


def test_without_time_there_is_a_placement_unless_sites_are_limited():
    requests = np.array([[0, 3], [0, 3]])
    placement = place_for_requests(line(4), 2, requests, stop=interrupted())
    assert placement.stops[0] in ([1], [2]) and placement.lower_bound == 1
    assert place_on_routes(line(4), 2, [[0, 1, 2, 3]], "exact", stop=interrupted()).stops in ([[1]], [[2]])
    with pytest.raises(TimeoutError):
        place_for_requests(line(4), 2, requests, site_limit=1, stop=interrupted())


def test_a_model_that_is_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(limited, "MOST_COLUMNS", 1)
    monkeypatch.setattr(limited, "_by_prices", lambda *_: None)
    with pytest.raises(TooLargeError):
        place_for_requests(line(4), 2, np.array([[0, 3], [3, 0]]), "exact", site_limit=1)


def test_one_seed_gives_one_answer():
    requests = np.array(list(combinations(range(14), 2)))
    first, second = (place_for_requests(ring(14), 3, requests, seed=3) for _ in range(2))
    assert first.stops == second.stops
