"""Corrections to communities."""

from typing import Annotated, Any, Literal

import shapely
from pydantic import Field

from ..attach.reasons import TOO_FAR
from ..export.reasons import plain_reason
from ..export.values import Row, rows_of
from ..ingest.listing import MOST_GBPS, MOST_RING_KM
from ..ingest.tables.words import simplified, text_of
from ..model.edits import Action
from ..model.finished import Finished
from ..support.errors import InfeasibleError, InputError
from .corrections import Command, Correction, Desk, Name, Position, point_at
from .folder import feature_of
from .history import Feature, Step

_ROLES = {"protect": "protected", "required": "required", "backbone": "backbone", "hub": "a hub"}
_ALL_SHARED = 0.99


class Columns(Command):
    """Those that are None stay as they are."""

    population: Annotated[int, Field(ge=0, le=1e9)] | None = None
    demand_gbps: Annotated[float, Field(gt=0, le=MOST_GBPS)] | None = None
    max_ring_km: Annotated[float, Field(ge=0, le=MOST_RING_KM)] | None = None  # 0 lifts it
    protect: bool | None = None
    required: bool | None = None
    backbone: bool | None = None
    hub: bool | None = None

    @property
    def stated(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True)

    def in_words(self) -> str:
        ring = "a ring of at most {:,g} km" if self.max_ring_km else "no limit of its own on its ring"
        figures = {"population": "{:,} people", "demand_gbps": "{:g} Gbps", "max_ring_km": ring}
        return ", ".join(
            figures[key].format(value) if key in figures else "no longer " * (not value) + _ROLES[key]
            for key, value in self.stated.items()
        )


class AddCommunity(Correction):
    do: Literal["add_community"]
    name: Name
    at: Position
    columns: Columns = Columns()

    def step(self, desk: Desk) -> Step:
        name = text_of(self.name)
        if (simplified(name) or name) in {simplified(other) or other for other in desk.design.communities["name"]}:
            raise InputError(f"There is a community called {name} already. Give this one another name.")
        feature = feature_of(Action.COMMUNITY, point_at(self.at), name=name, **self.columns.stated)
        return Step(note=f"Add {name}", features=(feature,))

    def verify(self, desk: Desk, step: Step, design: Finished) -> None:
        _require_servable(next(town for town in rows_of(design.communities) if town["name"] == text_of(self.name)))


class RemoveCommunity(Correction):
    do: Literal["remove_community"]
    community: str

    def step(self, desk: Desk) -> Step:
        town = _listed(desk, self.community)
        if town["hub"]:
            raise InfeasibleError(f"{town['name']} is a hub. Make another community the hub first.")
        return Step(note=f"Remove {town['name']}", features=(_feature(Action.REMOVE, town, None),))


class ChangeCommunity(Correction):
    """With no point and no columns, it brings back one that was removed."""

    do: Literal["change_community"]
    community: str
    to: Position | None = None
    columns: Columns = Columns()

    def step(self, desk: Desk) -> Step:
        town = _listed(desk, self.community)
        least = desk.design.config.protection.min_population
        if self.columns.protect is False and least is not None and (town["population"] or 0) >= least:
            raise InfeasibleError(
                f"{town['name']} is protected like every community of {least:,.0f} people or more. To change that, "
                "raise protection.min_population."
            )
        if self.columns.hub is False and desk.design.hubs == [town["id"]]:
            raise InfeasibleError(f"{town['name']} is the only hub. Make another community a hub first.")
        # Only what changes is stated, so that an earlier edit of the same community can be taken out.
        feature = _feature(Action.COMMUNITY, town, self.to and point_at(self.to), **self.columns.stated)
        changes = ", ".join(filter(None, ("moved" * bool(self.to), self.columns.in_words())))
        return Step(note=f"{town['name']}: {changes}" if changes else f"Bring back {town['name']}", features=(feature,))

    def verify(self, desk: Desk, step: Step, design: Finished) -> None:
        town = next(town for town in rows_of(design.communities) if town["id"] == self.community)
        if self.to or any(self.columns.stated.get(role) for role in _ROLES):
            _require_servable(town)
        if self.columns.protect and not town["connected"] and _listed(desk, self.community)["connected"]:
            raise InfeasibleError(
                f"With a second route, {town['name']} would not be worth its cost, and would be left out. Make it "
                "required first, or raise the budget."
            )
        if self.columns.backbone is False and town.get("backbone"):
            why = "a hub" if town["hub"] else "among the most populous, by communities.backbone_count"
            raise InfeasibleError(f"{town['name']} stays backbone, as it is {why}.")
        has_own_way = town["protected"] and town["shared_m"] < 1000 * _ALL_SHARED * town["route_km"]
        if self.columns.protect and town["connected"] and not (town["hub"] or has_own_way):
            raise InfeasibleError(f"No second way leads to {town['name']}. Draw a line to keep, and then protect it.")


def _listed(desk: Desk, name: str) -> Row:
    town = desk.feature("communities", name)
    if town.get("existing_hub"):
        raise InfeasibleError(f"{town['name']} is a point of existing.hubs. Change it in that file.")
    return town


def _feature(action: Action, town: Row, point: shapely.Geometry | None, **columns: Any) -> Feature:
    return feature_of(action, point, name=town["name"], id=town["id"], **columns)


def _require_servable(town: Row) -> None:
    """Fail unless a community is served, or lacks only the money."""
    if not town["connected"] and town.get("cost_to_add") is None:
        cause, particulars = plain_reason(town["reason"])
        why = f"{cause}: {particulars}" if particulars else cause
        fix = " Keep a line to that place first." * town["reason"].startswith(TOO_FAR)
        raise InfeasibleError(f"{town['name']} could not be connected. {why}.{fix}")
