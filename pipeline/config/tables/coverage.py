"""Who is served when not everyone gets fibre, and how."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, ValidationInfo, field_validator

from ..section import Amount, Count, Number, Section


class BudgetSettings(Section):
    total: Amount | None = Field(default=None, examples=[40_000_000])
    """The most that the whole design may cost. Those marked in a column required are served first."""
    covers: Literal["total", "capital"] = "total"
    """What the budget limits: the "total" before allowances, or the "capital" of the estimate, which includes them."""
    value: str = "population"
    """What to gain the most of: "population", "communities" or the name of a column. With "npv", only what pays
    is built, with or without a budget."""
    phases: tuple[Annotated[Amount, Field(gt=0)], ...] = Field(
        default=(), max_length=20, examples=[[10_000_000, 30_000_000]]
    )
    """In place of a total: the money of each phase. What one phase leaves is carried over to the next."""
    phase_years: Count = Field(default=1, ge=1, le=50)
    """The years from one phase to the next, in the cash flow. The first is built in year 0."""

    @property
    def limit(self) -> float | None:
        """The most that the finished design may cost, if there is a budget."""
        return sum(self.phases) if self.phases else self.total

    @field_validator("phases")
    @classmethod
    def _stand_alone(cls, phases: tuple[float, ...], info: ValidationInfo) -> tuple[float, ...]:
        if phases and info.data.get("total") is not None:
            raise ValueError("cannot be set together with budget.total; the phases' sum is the total")
        return phases


class RadioSettings(Section):
    enabled: bool = False
    """Lets a community be served by one radio link to a community that has fibre, where that is cheaper."""
    cost: Amount = 100_000
    """One link, with both of its ends. Our planning assumption."""
    max_km: Number = Field(default=30, le=500)
    """The longest link."""
    gbps: Number = 1
    """The most demand that a link carries. Communities within 100 m of each other share one, up to this."""
    links_per_mast: Count = Field(default=8, ge=1)
    """The most links that one community hosts."""
    delay: Number = 1
    """What a link adds to a route's delay."""
    tower_m: Number = 30
    """The height of the antenna at each end."""
    ghz: Number = Field(default=11, gt=0)
    """The frequency, which sets the width of the Fresnel zone."""
    terrain: Path | None = Field(default=None, examples=["heights.tif"])
    """Ground heights: a raster, or a folder or an archive of them. Without them, line of sight is not checked."""


class SatelliteSettings(Section):
    cost: Amount | None = Field(default=None, examples=[60_000])
    """Lets a community be served by satellite, for this whole-life price."""
    cost_year: Amount | None = Field(default=None, examples=[4000])
    """Or for this price a year, in its place. The total then counts its present value."""
    gbps: Number = 0.2
    """The most demand that a satellite terminal carries."""
