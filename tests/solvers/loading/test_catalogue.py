import itertools

import pytest

from support.loadings import CATALOGUE


@pytest.mark.parametrize("strands", [145, 156, 157, 200, 289, 400])
def test_a_load_above_the_largest_cable_takes_the_cheapest_combination(strands):
    sets = (list(chosen) for size in range(2, 6) for chosen in itertools.combinations_with_replacement(range(7), size))
    best = min(
        CATALOGUE.cable_cost[chosen].sum() for chosen in sets if CATALOGUE.cable_strands[chosen].sum() >= strands
    )
    cables = CATALOGUE.cables_for(strands)
    assert CATALOGUE.cable_strands[cables].sum() >= strands
    assert CATALOGUE.cable_cost[cables].sum() == pytest.approx(best) == CATALOGUE.prices(strands)[-1]


@pytest.mark.parametrize(("strands", "size"), [(1, 12), (12, 12), (13, 24), (144, 144)])
def test_a_smaller_load_takes_one_cable(strands, size):
    assert CATALOGUE.cable_strands[CATALOGUE.cables_for(strands)].tolist() == [size]
