"""The tables of the config as the solver takes them."""

import numpy as np

from ...solvers.loading import Catalogue
from ..config import Config
from ..config.reach import backbone_names, reaches_m


def catalogue_of(config: Config) -> Catalogue:
    """Turn the technologies, equipment and cables into arrays."""
    names = [technology.name for technology in config.technologies]
    cost = np.full((len(names), len(names)), np.inf)
    delay = np.zeros_like(cost)
    for item in config.equipment:
        pair = names.index(item.incoming), names.index(item.outgoing)
        cost[pair] = item.cost
        delay[pair] = item.delay
    return Catalogue(
        gbps_per_strand=np.array([technology.gbps_per_strand for technology in config.technologies], float),
        backbone=np.isin(names, backbone_names(config)),
        reach=np.array(reaches_m(config), float),
        port_cost=np.array([technology.port_cost for technology in config.technologies], float),
        equipment_cost=cost,
        equipment_delay=delay,
        cable_strands=np.array([cable.strands for cable in config.cables], np.int64),
        cable_cost=np.array([cable.cost_per_m for cable in config.cables], float),
    )
