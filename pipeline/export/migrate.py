"""Brings a design that an earlier release saved to the newest format."""

from collections import Counter
from dataclasses import replace

import pandas as pd

from ..model.finished import Finished
from .figures import with_figures
from .figures.estimate import with_estimate
from .figures.latency import with_latency
from .figures.outlay import outlay_by_feature
from .figures.rings import with_rings
from .layers.own_columns import RESERVED
from .sections import with_sections
from .summary import FORMAT, people_and_lengths


def in_newest_format(design: Finished) -> Finished:
    """Add what the design's format lacked. Each key and property that it had keeps its value, if that was right."""
    steps = {1: _from_format_1, 2: _from_format_2}
    if step := steps.get(design.summary()["format"]):
        design = step(design)
    if "rent_a_year" not in design.summary()["estimate"]:  # which is what `check` goes by too
        design = _with_sections_and_outlay(design)
    return design.with_summary({"format": FORMAT})


def _from_format_2(design: Finished) -> Finished:
    """Work out the rings and the latencies. Downtime had no price, masts no limit, and no radio link was shared."""
    busiest = max(Counter(design.radio["to"]).values(), default=0)
    radio = design.config.radio
    radio = radio.model_copy(update={"links_per_mast": max(radio.links_per_mast, busiest)})
    design = replace(design, config=design.config.model_copy(update={"radio": radio}))
    design = design.with_columns("radio", {"communities": design.radio["from"]})
    own = design.summary()["own_columns"]
    names = {name: f"own_{name}" for name in own if name.casefold() in RESERVED}
    design = replace(design, communities=design.communities.rename(columns=names))
    more = {
        "risk": design.summary()["risk"] | {"present_cost": 0.0},
        "own_columns": {names.get(name, name): heading for name, heading in own.items()},
    }
    return with_latency(with_rings(design.with_summary(more)))


def _with_sections_and_outlay(design: Finished) -> Finished:
    """Name the sections, give each phase its capital, and take the upkeep off leases and satellite."""
    outlay = outlay_by_feature(design)
    capital = outlay.groupby("phase")["capital"].sum().round(2)
    phases = [
        row | {"capital": float(capital.get(row["phase"], 0)), "year": row["phase"] - 1}
        for row in design.summary().get("phases", ())
    ]
    return with_estimate(with_sections(design.with_summary({"phases": phases} if phases else {})), outlay)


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
