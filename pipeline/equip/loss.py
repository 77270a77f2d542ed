"""The loss budget of a hop."""

import math

from ..config.tables.loading import LoadingSettings

_CONNECTORS = 2  # one at each end


def hop_loss_db(length_m: float, slack: float, joint_km: float, settings: LoadingSettings) -> float:
    """Add up what a hop loses in its fibre, splices and connectors, and the margin.

    `slack` is the share by which cable is longer than its trench. There is a joint between each `joint_km` of cable
    and the next, or none if that is 0.
    """
    cable_km = length_m / 1000 * (1 + slack)
    joints = max(0, math.ceil(round(cable_km / joint_km, 9)) - 1) if joint_km else 0
    fibre_db = cable_km * settings.fibre_db_per_km
    return fibre_db + joints * settings.splice_db + _CONNECTORS * settings.connector_db + settings.margin_db
