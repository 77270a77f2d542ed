"""A design, with all that more than one part of its report works out from it."""

from functools import cached_property
from typing import Any

from ...model.finished import Finished
from ...support.money import money, money_prefix
from ..figures.cash import Case
from ..figures.outlay import outlay_by_feature
from ..sections import Section, Sections
from ..topology import Topology
from ..values import Row, names_of, rows_of
from ..waypoints import waypoints_in
from .blocks import one_line
from .drawing import shortened
from .typeset import Typesetter

_MAGNITUDES = ((1e12, "tn"), (1e9, "bn"), (1e6, "M"), (1e3, "k"), (1, ""))


class Subject:
    def __init__(self, design: Finished, typesetter: Typesetter) -> None:
        self.design = design
        self.config = design.config
        self.summary = design.summary()
        self.typesetter = typesetter
        self.topology = Topology(design)
        self.sections = Sections(self.topology)
        self.names = names_of(design)
        self.towns = rows_of(design.communities)
        self.outlay: Any = outlay_by_feature(design)
        self.case = Case.of(design, self.outlay)
        along = (trench.get(column) for trench in self.topology.trenches for column in ("road_at", "crossings"))
        self.users_texts = {*self.names.values(), *(name for listed in along for _, name in waypoints_in(listed))}
        typesetter.measure([*map(shortened, self.users_texts), *one_line(self.config.costs.currency)])

    @cached_property
    def sheets(self) -> list[Section]:
        """The sections, in the order of their route sheets."""
        return self.sections.as_saved()

    @cached_property
    def cables_in(self) -> dict[str, list[Row]]:
        """By the id of a trench."""
        cables: dict[str, list[Row]] = {trench["id"]: [] for trench in self.topology.trenches}
        for cable in rows_of(self.design.cables):
            for trench in cable["trenches"].split(";"):
                cables[trench].append(cable)
        return cables

    def money(self, amount: float, digits: int = 0) -> str:
        """Write an amount so that it stays on one line."""
        return money(amount, self.config.costs.currency, digits).replace("-", "\u2212").replace(" ", "\u00a0")

    def rough(self, amount: float) -> str:
        """Write an amount to about four figures, as `$214.7M`."""
        size, suffix = next((own for own in _MAGNITUDES if abs(amount) >= own[0]), _MAGNITUDES[-1])
        prefix = one_line(money_prefix(self.config.costs.currency))
        return "\u2212" * bool(amount <= -0.5) + f"{prefix}{float(f'{abs(amount) / size:.4g}'):g}{suffix}"


def km(metres: float, digits: int = 3) -> str:
    return f"{metres / 1000:,.{digits}f}"


def position(lonlat: Any) -> str:
    """Write a latitude and a longitude, to about a metre."""
    return f"{lonlat[1]:.5f},\u00a0{lonlat[0]:.5f}".replace("-", "\u2212")


def phase_of(feature: Row) -> str:
    return str(feature.get("phase") or "")
