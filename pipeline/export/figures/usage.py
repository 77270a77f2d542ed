"""Which communities need each thing that is built."""

from collections import defaultdict
from collections.abc import Iterator
from math import inf
from typing import Any, NamedTuple

import pandas as pd

from ...model.finished import Finished
from ...model.fittings import fittings_cost


class Item(NamedTuple):
    """A feature, and the communities that need it, by row."""

    layer: str
    row: int
    id: str
    fixed_cost: float  # what it would cost whatever the traffic
    traffic_cost: float
    users: frozenset[int]


class Use(NamedTuple):
    """Some hops of a route, and who needs them."""

    route: dict[str, Any]
    hops: list[dict[str, Any]]
    users: list[int]


class Usage:
    """Unless other uses are given, a route is needed by its dependants, and so is its second route."""

    def __init__(self, design: Finished, uses: list[Use] | None = None) -> None:
        self._design = design
        self._row = community_rows(design)
        self.uses = uses or [
            Use(route, hops_of(route), [self._row[end] for end in dependants(design, route)]) for route in design.routes
        ]
        self._users: dict[str, set[int]] = defaultdict(set)  # by the id of a trench, a shelter or a community
        for use in self.uses:
            for hop in use.hops:
                for name in (hop["from"], hop["to"], *hop["trenches"], *hop.get("amplifiers", ())):
                    self._users[name].update(use.users)
        self.items = [*self._trenches(), *self._cables(), *self._shelters(), *self._radio(), *self._communities()]

    def reliances(self) -> list[tuple[int, int]]:
        """Pair each user with the communities that it rests on: its route's ends, its home, or its radio's host."""
        pairs = {(user, row) for name, row in self._row.items() for user in self._users[name]}
        for route, _, users in self.uses:
            pairs |= {(user, self._row[route[end]]) for user in users for end in ("from", "to")}
        return sorted(pair for pair in pairs if pair[0] != pair[1])

    def _trenches(self) -> Iterator[Item]:
        trenches = self._design.trenches
        for row, (name, cost) in enumerate(zip(trenches["id"], trenches["cost"], strict=True)):
            yield Item("trenches", row, name, cost, 0, frozenset(self._users[name]))

    def _cables(self) -> Iterator[Item]:
        cables = self._design.cables
        for row, (cable, names, cost) in enumerate(cables[["id", "trenches", "cost"]].to_numpy().tolist()):
            users = set.intersection(*(self._users[name] for name in names.split(";")))
            yield Item("cables", row, cable, 0, cost, frozenset(users))

    def _shelters(self) -> Iterator[Item]:
        for row, shelter in enumerate(self._design.shelters.to_dict("records")):
            users = self._users[shelter["id"]]
            if pd.notna(host := shelter["community"]):
                users = users | self._users[host] | {self._row[host]}
            fitted = shelter["equipment_cost"] + fittings_cost(shelter)
            yield Item("shelters", row, shelter["id"], shelter["cost"], fitted, frozenset(users))

    def _radio(self) -> Iterator[Item]:
        for row, link in enumerate(self._design.radio.to_dict("records")):
            users = frozenset(map(self._row.__getitem__, link["communities"].split(";")))
            yield Item("radio", row, link["id"], link["cost"], 0, users)

    def _communities(self) -> Iterator[Item]:
        for row, community in enumerate(self._design.communities.to_dict("records")):
            has_dish = str(community["medium"]) == "satellite"
            dish = (self._design.config.satellite_price or 0) * has_dish
            fitted = fittings_cost(community)
            if dish or fitted:
                users = frozenset(self._users[community["id"]] | {row})
                yield Item("communities", row, community["id"], dish, fitted, users)


def community_rows(design: Finished) -> dict[str, int]:
    """Number the communities by their ids."""
    return {name: row for row, name in enumerate(design.communities["id"])}


def dependants(design: Finished, route: dict[str, Any]) -> list[str]:
    """Name the communities that lose something when a route is down. A hub does not need another."""
    if design.config.demand.pairs:
        return [route["from"], route["to"]]
    return [] if route["from"] in design.hubs else [route["from"]]


def ring_limits_m(design: Finished) -> list[float]:
    """Give, by route, the limit on its ring: the least that its communities state, or else the config's."""
    towns = design.communities
    own_km = towns.set_index("id")["max_ring_km"].dropna().to_dict() if "max_ring_km" in towns else {}
    usual_km = design.config.protection.max_ring_km or inf
    ends = (limiting_ends(design, route) for route in design.routes)
    return [1000 * min((own_km[town] for town in own if town in own_km), default=usual_km) for own in ends]


def limiting_ends(design: Finished, route: dict[str, Any]) -> list[str]:
    """Name the communities whose own limit on rings applies to a route."""
    return [route["from"], route["to"]] if design.config.demand.pairs else [route["from"]]


def needs_second(design: Finished) -> list[bool]:
    """Tell, by route, whether it must have a second: for a protected community, or between hubs."""
    protected = set(design.communities["id"][design.must_be_protected])
    ends = (dependants(design, route) for route in design.routes)
    return [not own or not protected.isdisjoint(own) for own in ends]


def hops_of(route: dict[str, Any]) -> list[dict[str, Any]]:
    """List the hops of a route and of its second route."""
    return [*route["hops"], *route.get("backup", {}).get("hops", ())]
