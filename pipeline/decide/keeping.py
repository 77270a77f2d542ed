"""Finds what the planner's own lines and shelters add to the total."""

from dataclasses import replace

import numpy as np

from ..model.attached import Attached
from ..model.kinds import Status


def without_keeping(attached: Attached) -> Attached | None:
    """Restate the region with what design.keep asks for merely on offer. Returns None if it asks for nothing."""
    segments = attached.graph.segments
    is_kept = segments.traits["status"] == Status.KEPT
    built_shelters = np.intersect1d(attached.kept_shelters, attached.existing_shelters)
    if not is_kept.any() and len(built_shelters) == len(attached.kept_shelters):
        return None
    traits = segments.traits.copy()
    traits["status"][is_kept] = Status.OPEN
    graph = replace(attached.graph, segments=replace(segments, traits=traits))
    return replace(attached, graph=graph, kept_shelters=built_shelters)
