"""What an estimate adds to the cost of a design."""

from math import fsum

from pydantic import Field

from ..section import Amount, Count, Number, Section


class EstimateSettings(Section):
    slack: Number = Field(default=0.1, le=1)
    """The share by which cable is longer than its trench. This table holds our planning assumptions."""
    joint_km: Number = 2
    """The length of cable between joints; 0 for none."""
    joint_cost: Amount = 1000
    """One joint, with its chamber and splicing."""
    crossing_cost: Amount = 4000
    """Each crossing of a line of output.crossings."""
    engineering: Number = Field(default=0.08, le=1)
    """Surveys, permits and design, as a share of the design's cost with slack, joints and crossings."""
    contingency: Number = Field(default=0.1, le=2)
    """As a share of all the above."""
    upkeep: Number = Field(default=0.05, le=1)
    """The yearly cost of running the network, as a share of the same, less leases and satellite."""
    life_years: Count = Field(default=25, le=200)
    """How many years of running costs and revenue are counted."""
    discount: Number = Field(default=0.035, le=1)
    """The yearly rate at which later costs are discounted."""

    @property
    def mark_up(self) -> float:
        """The capital that one unit of works takes, with engineering and contingency."""
        return (1 + self.engineering) * (1 + self.contingency)

    @property
    def years_worth(self) -> float:
        """The present value of one unit that is paid at the end of each year of the network's life."""
        return fsum((1 + self.discount) ** -year for year in range(1, self.life_years + 1))
