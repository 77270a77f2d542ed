"""Every setting, with its default and its meaning."""

from pathlib import Path
from typing import Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from .catalogue import CABLES, EQUIPMENT, TECHNOLOGIES, Cable, Equipment, Technology
from .section import Section
from .tables.business import BusinessSettings
from .tables.communities import CommunitySettings
from .tables.costs import CostSettings
from .tables.coverage import BudgetSettings, RadioSettings, SatelliteSettings
from .tables.demand import DemandSettings
from .tables.design import DesignSettings
from .tables.estimate import EstimateSettings
from .tables.existing import ExistingSettings
from .tables.loading import LoadingSettings
from .tables.output import OutputSettings
from .tables.resilience import ProtectionSettings, RiskSettings
from .tables.roads import RoadSettings


class Config(Section):
    """All the settings of a run."""

    roads: RoadSettings = RoadSettings()
    communities: CommunitySettings = CommunitySettings()
    demand: DemandSettings = DemandSettings()
    existing: ExistingSettings = ExistingSettings()
    design: DesignSettings = DesignSettings()
    costs: CostSettings = CostSettings()
    loading: LoadingSettings = LoadingSettings()
    protection: ProtectionSettings = ProtectionSettings()
    risk: RiskSettings = RiskSettings()
    budget: BudgetSettings = BudgetSettings()
    radio: RadioSettings = RadioSettings()
    satellite: SatelliteSettings = SatelliteSettings()
    estimate: EstimateSettings = EstimateSettings()
    business: BusinessSettings = BusinessSettings()
    output: OutputSettings = OutputSettings()
    technologies: tuple[Technology, ...] = Field(default=TECHNOLOGIES, validate_default=True)
    equipment: tuple[Equipment, ...] = Field(default=EQUIPMENT, validate_default=True)
    cables: tuple[Cable, ...] = CABLES

    @property
    def seeks_uptime(self) -> bool:
        """Whether communities may get second routes that they do not require."""
        return self.protection.extra_cost is not None or self.risk.outage_cost > 0

    @property
    def satellite_price(self) -> float | None:
        """What a terminal adds to the total, if satellite is offered."""
        yearly = self.satellite.cost_year
        return self.satellite.cost if yearly is None else round(yearly * self.estimate.years_worth, 2)

    @property
    def lease_price_per_m(self) -> float:
        """What a metre of a lease with no price of its own adds to the total."""
        yearly = self.existing.lease_per_m_year
        return self.existing.lease_per_m if yearly is None else yearly * self.estimate.years_worth

    @property
    def revenue_worth(self) -> float:
        """The present value of one unit of full revenue, from a community that is connected in year 0."""
        years = np.arange(self.estimate.life_years + 1.0)
        return float(self.business.take_up(years) @ (1 + self.estimate.discount) ** -years)

    def input_paths(self) -> dict[str, Path]:
        """Gather the files that the settings name, by dotted key."""
        tables = ((table, section) for table, section in self if isinstance(section, Section))
        return {f"{table}.{key}": path for table, section in tables for key, path in section if isinstance(path, Path)}

    @model_validator(mode="after")
    def _yearly_prices_have_years(self) -> Self:
        has_yearly_price = self.existing.lease_per_m_year is not None or self.satellite.cost_year is not None
        if has_yearly_price and not self.estimate.life_years:
            raise ValueError("a yearly price needs estimate.life_years above 0; raise that, or give a whole-life price")
        return self

    @model_validator(mode="after")
    def _combinations_are_supported(self) -> Self:
        budget = "budget.phases" if self.budget.phases else "budget.total"
        is_set = {
            "demand.pairs": self.demand.pairs is not None,
            budget: self.budget.limit is not None,
            "radio.enabled": self.radio.enabled,
            "satellite.cost": self.satellite.cost is not None,
            "satellite.cost_year": self.satellite.cost_year is not None,
            "protection.extra_cost": self.protection.extra_cost is not None,
            'design.method = "joint"': self.design.method == "joint",
            "design.max_detour": self.design.max_detour is not None,
            "demand.between_hubs_gbps": self.demand.between_hubs_gbps is not None,
            "protection.dual_homing": self.protection.dual_homing,
            "risk.outage_cost": self.risk.outage_cost > 0,
            "design.keep": self.design.keep is not None,
            "design.edits": self.design.edits is not None,
            "design.built": self.design.built is not None,
        }
        needing_hubs = ("radio.enabled", "satellite.cost", "satellite.cost_year")
        needing_hubs += ("demand.between_hubs_gbps", "protection.dual_homing")
        unsupported = [("demand.pairs", other) for other in needing_hubs]
        unsupported += [
            ('design.method = "joint"', other) for other in is_set if other != "demand.pairs" and "joint" not in other
        ]
        for one, other in unsupported:
            if is_set[one] and is_set[other]:
                raise ValueError(f"{one} cannot be combined with {other}; leave one of them out")
        return self

    @field_validator("technologies")
    @classmethod
    def _hold_the_backbone(cls, rows: tuple[Technology, ...], info: ValidationInfo) -> tuple[Technology, ...]:
        wanted = info.data["loading"].backbone_technologies if "loading" in info.data else ()
        if unknown := sorted(set(wanted) - {row.name for row in rows}):
            raise ValueError(f"lacks {', '.join(unknown)} of loading.backbone_technologies; correct one of the two")
        return rows

    @field_validator("technologies", "equipment", "cables")
    @classmethod
    def _rows_are_distinct(cls, rows: tuple, info: ValidationInfo) -> tuple:
        names = [f"{row.incoming}>{row.outgoing}" if isinstance(row, Equipment) else row.name for row in rows]
        if not names and info.field_name != "equipment":  # a network within one reach needs none
            raise ValueError("needs at least one row; leave the table out for the defaults")
        if repeated := sorted({name for name in names if names.count(name) > 1}):
            raise ValueError(f"lists {', '.join(repeated)} twice; keep one row for each")
        return rows

    @field_validator("equipment")
    @classmethod
    def _equipment_fits(cls, rows: tuple[Equipment, ...], info: ValidationInfo) -> tuple[Equipment, ...]:
        known = {technology.name for technology in info.data.get("technologies", ())}
        fitting = tuple(row for row in rows if {row.incoming, row.outgoing} <= known)
        # Dropping a technology from the defaults drops its default equipment too.
        if rows == EQUIPMENT and known <= {technology.name for technology in TECHNOLOGIES}:
            return fitting
        named = {name for row in rows for name in (row.incoming, row.outgoing)}
        if known and (named - known or rows == EQUIPMENT):
            raise ValueError(
                f"is for {', '.join(sorted(named))}, but the technologies are {', '.join(sorted(known))}; "
                "give [[equipment]] rows for those technologies"
            )
        return rows
