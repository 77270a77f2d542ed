"""How trenches and shelters are chosen."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from ..section import Count, Number, Section


class DesignSettings(Section):
    reach_km: Number = Field(default=70, ge=0.1)
    """The longest run of fibre between regenerations or amplifiers."""
    method: Literal["auto", "h1", "h2", "exact", "joint"] = "auto"
    """Either "auto", the thesis's heuristics "h1" and "h2", or for small road networks "exact", and "joint",
    which chooses equipment and cables at the same time. Those two stop after ten minutes if there is no time limit."""
    site_spacing_km: Number = Field(default=1, ge=0.01)
    """Candidate shelter sites stand along every road at most this far apart, and at least ten to a reach."""
    max_detour: Number | None = Field(default=None, ge=1, examples=[2])
    """No route is longer than this many times its shortest way, or than that way plus 10 km if that is more."""
    keep: Path | None = Field(default=None, examples=["decided.kml"])
    """Lines and shelter points that the design must include, and pay for."""
    built: Path | None = Field(default=None, examples=["last-year"])
    """The same, or an earlier design's folder, but already paid for."""
    edits: Path | None = Field(default=None, examples=["edits.gpkg"])
    """Corrections that apply in order: features whose action is avoid, keep, no_shelter, community or remove."""
    start: Path | None = Field(default=None, examples=["last-run"])
    """An earlier design's folder to begin from. What still fits stays, and keeps its id, but is paid for."""
    steadiness: Number = Field(default=0.05, le=10)
    """With a start, the search counts the trenches and shelters that it lacks as this much dearer."""
    scope: Literal["whole", "changes"] = "whole"
    """With a start, "changes" searches only around what has changed since. That takes seconds, and proves no bound."""
    match_m: Number = Field(default=300, le=10_000)
    """A kept or built line follows a road that is within this distance, and is otherwise dug as drawn."""
    seed: Count = 0
    """Without a time limit, one seed always gives one design."""
    time_limit_s: Number | None = Field(default=None, gt=0, examples=[120])
    """Search for trenches, shelters and equipment for this long in all, instead of for a fixed amount of work."""

    @property
    def reach_m(self) -> float:
        return 1000 * self.reach_km

    @property
    def site_spacing_m(self) -> float:
        return min(1000 * self.site_spacing_km, self.reach_m / 10)
