"""Gathers what the map shows of a design."""

from typing import Any

from ...maps import design_data
from ..config.reach import two_way_names
from ..model.finished import Finished
from ..support.money import money_prefix
from .headlines import business_lines, headlines, proof_lines, risk_lines
from .reasons import plain_reason

_LAYERS = ("rings", "trenches", "cables", "radio", "shelters", "communities", "roads", "water")


def map_data(design: Finished) -> dict[str, Any]:
    """Pack a design for the scripts of its map."""
    config = design.config
    layers = {name: getattr(design, name) for name in _LAYERS}
    return design_data(
        layers=layers,
        routes=design.routes,
        summary=design.summary(),
        sentences={
            "lead": headlines(design),
            "proof": proof_lines(design),
            "risk": risk_lines(design),
            "business": business_lines(design),
        },
        reasons={reason: plain_reason(reason) for reason in design.communities["reason"].dropna()},
        technologies={
            technology.name: {
                "gbps": technology.gbps_per_strand,
                "wavelengths": technology.wavelengths,
                "two_way": technology.name in two_way_names(config),
            }
            for technology in config.technologies
        },
        money_prefix=money_prefix(config.costs.currency),
        radio={"tower_m": config.radio.tower_m, "ghz": config.radio.ghz},
        covers_capital=config.budget.covers == "capital",
        counts_people=design.counts_people,
    )
