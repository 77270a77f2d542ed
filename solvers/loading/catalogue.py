"""What can be bought."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..common.kernel import Flags, Floats, Ints, kernel

PORT, MULTIPLEXER, AMPLIFIER = range(3)  # the fittings of a site, whose number follows the traffic


class _Combinations(NamedTuple):
    """The cheapest set of cables for each number of strands."""

    price: Floats
    last_cable: Ints


@dataclass(frozen=True)
class Catalogue:
    """Technology 0 is the one that communities send and receive. Equipment that does not exist costs infinity.

    Traffic fills signals, and signals fill lit fibres. A lit fibre is one strand or, if duplex, a pair.
    """

    gbps_per_signal: Floats
    wavelengths: Ints  # the signals of a lit fibre
    strands: Ints  # of a lit fibre
    backbone: Flags
    reach: Floats  # of one span
    amplified_reach: Floats  # of a hop through amplifiers; 0 where there are none
    fitting_cost: Floats  # by fitting and technology: a port is for a signal, and the others for a lit fibre
    equipment_cost: Floats  # by incoming and outgoing technology
    equipment_delay: Floats
    cable_strands: Ints
    cable_cost: Floats  # per unit of length

    @property
    def is_plain(self) -> bool:
        """Whether each signal has one strand to itself, from one regeneration to the next, as in the thesis."""
        has_optics = self.amplified_reach.any() or self.fitting_cost[MULTIPLEXER].any()
        return not has_optics and bool((self.wavelengths * self.strands == 1).all())

    def is_two_way(self, shared_cables: bool) -> Flags:
        """By technology, whether routes in opposite directions share its signals. Cables by link keep them apart."""
        return (self.strands == 2) & shared_cables

    def prices(self, most_strands: int) -> Floats:
        """List the cost per unit of length of carrying 0, 1, ... `most_strands` strands."""
        prices = _combinations(self.cable_strands, self.cable_cost, most_strands).price
        strands = np.arange(1, min(most_strands, self.cable_strands.max()) + 1)
        prices[strands] = self._single_costs(strands[:, None]).min(axis=1)
        return prices

    def cable_counts(self, most_strands: int) -> Floats:
        """List how many cables carry 0, 1, ... `most_strands` strands."""
        last_cable = _combinations(self.cable_strands, self.cable_cost, most_strands).last_cable
        counts = np.zeros(most_strands + 1)
        for strands, size in enumerate(self.cable_strands[last_cable[1:]].tolist(), 1):
            counts[strands] = 1 + counts[max(0, strands - size)]
        counts[1 : self.cable_strands.max() + 1] = 1
        return counts

    def cables_for(self, strands: int) -> list[int]:
        """Choose the cheapest cable that is large enough; above the largest, the cheapest combination."""
        if 0 < strands <= self.cable_strands.max():
            return [int(self._single_costs(strands).argmin())]
        last_cable = _combinations(self.cable_strands, self.cable_cost, strands).last_cable
        cables = []
        while strands > 0:
            cables.append(int(last_cable[strands]))
            strands -= int(self.cable_strands[cables[-1]])
        return sorted(cables, key=lambda cable: -self.cable_strands[cable])

    def _single_costs(self, strands: int | Ints) -> Floats:
        """By cable, its price if it is large enough."""
        return np.where(self.cable_strands >= strands, self.cable_cost, np.inf)


@kernel
def _combinations(cable_strands: Ints, cable_cost: Floats, most_strands: int) -> _Combinations:
    price = np.zeros(most_strands + 1)
    last_cable = np.zeros(most_strands + 1, np.int64)
    for strands in range(1, most_strands + 1):
        price[strands] = np.inf
        for cable in range(len(cable_cost)):
            with_cable = cable_cost[cable] + price[max(0, strands - cable_strands[cable])]
            if with_cable < price[strands]:
                price[strands] = with_cable
                last_cable[strands] = cable
    return _Combinations(price, last_cable)
