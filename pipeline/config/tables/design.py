"""How trenches and shelters are chosen."""

from typing import Literal

from pydantic import Field

from ..section import Count, Number, Section


class DesignSettings(Section):
    reach_km: Number = Field(default=70, ge=0.1)
    """The longest run of fibre between regenerations."""
    method: Literal["auto", "h1", "h2", "exact"] = "auto"
    """Either "auto", the thesis's heuristics "h1" and "h2", or "exact" for small road networks, which
    stops after ten minutes if there is no time limit."""
    site_spacing_km: Number = Field(default=1, ge=0.01)
    """Candidate shelter sites stand along every road at most this far apart, and at least ten to a reach."""
    seed: Count = 0
    """Without a time limit, one seed always gives one design."""
    time_limit_s: Number | None = Field(default=None, gt=0, examples=[120])
    """Search for trenches and shelters for this long, instead of for a fixed amount of work."""

    @property
    def reach_m(self) -> float:
        return 1000 * self.reach_km

    @property
    def site_spacing_m(self) -> float:
        return min(1000 * self.site_spacing_km, self.reach_m / 10)
