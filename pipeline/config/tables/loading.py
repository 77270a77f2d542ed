"""How equipment and cables are chosen."""

from typing import Literal

from pydantic import Field

from ..section import Number, Section


class LoadingSettings(Section):
    max_delay: Number = 4
    """The most units of equipment delay on one route."""
    cables: Literal["shared", "per-link"] = "shared"
    """One cable load for each trench ("shared"), or the thesis's own cable for each link ("per-link")."""
    method: Literal["auto", "tabu", "exact"] = "auto"
    """Either "auto", the thesis's search alone ("tabu"), or "exact" for small networks."""
    backbone_technologies: tuple[str, ...] = Field(default=(), examples=[["SONET", "DWDM"]])
    """What may carry traffic between backbone communities. By default every technology but the first."""
    fibre_db_per_km: Number = 0.2
    """What a kilometre of fibre loses, without its splices."""
    splice_db: Number = 0.05
    """What the splice in each joint loses."""
    connector_db: Number = 0.5
    """What the connector at each end of a hop loses."""
    margin_db: Number = 3
    """Added to the loss of every hop, for ageing and repairs."""
