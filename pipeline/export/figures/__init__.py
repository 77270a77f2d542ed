"""Figures that follow from a design's layers and routes alone, and so can be added to a design of any age."""

from ...model.finished import Finished
from ..sections import with_sections
from .business import with_business
from .estimate import with_estimate
from .latency import with_latency
from .loss import with_losses
from .outlay import outlay_by_feature
from .phases import with_phases
from .rings import with_rings
from .risk import with_risk
from .shares import with_shares
from .usage import Usage

__all__ = ["with_figures"]


def with_figures(design: Finished) -> Finished:
    """Add what is measured of the network, and then the phases and all that follows from the money."""
    design = with_phases(with_sections(with_losses(with_latency(with_rings(with_risk(design))))))
    usage = Usage(design)
    outlay = outlay_by_feature(design)
    return with_business(with_estimate(with_shares(design, usage, outlay), outlay), usage, outlay)
