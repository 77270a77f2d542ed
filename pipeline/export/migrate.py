"""Brings a design that an earlier release saved to the newest format."""

import pandas as pd

from ..model.finished import Finished
from .figures import with_figures
from .summary import FORMAT, people_and_lengths


def in_newest_format(design: Finished) -> Finished:
    """Add what the design's format lacked. Every key and property that it had keeps its value."""
    if design.summary()["format"] == 1:
        design = _from_format_1(design)
    return design.with_summary({"format": FORMAT})  # format 3 adds only what a start gives


def _from_format_1(design: Finished) -> Finished:
    """Work out the new figures. Detours and the bound on the total need the roads, and so stay null."""
    summary = design.summary()
    communities = design.communities
    columns = {
        "hub": communities["id"] == summary["hub"],
        "medium": pd.array(["fibre" if connected else None for connected in communities["connected"]], "string"),
    }
    more = {
        "hubs": [summary["hub"]],
        "hub_guess": None,
        "currency": design.config.costs.currency,
        "cost": summary["cost"] | {"radio": 0.0, "satellite": 0.0},
        "total": {"lower_bound": None, "gap": None},
        "own_columns": {},
        **people_and_lengths(communities, design.trenches),
    }
    return with_figures(design.with_columns("communities", columns).with_summary(more))
