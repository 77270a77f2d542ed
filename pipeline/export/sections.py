"""Divides a network into sections, each from one community to the next, and names them as people would say them."""

from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..model.finished import Finished
from ..support.geodesy import compass_point
from ..support.text import distance
from .places import Place
from .topology import Path, Tip, Topology, by_importance, nearest_communities
from .values import Row

_IN_TOWN_M = 2000  # a junction goes by the name of a community whose own spur from it is no longer


class Section(NamedTuple):
    name: str
    path: Path  # from the end that is nearer to a hub


def with_sections(design: Finished) -> Finished:
    """Give each trench its `section`."""
    names = {tip.row: section.name for section in Sections(Topology(design)).named() for tip in section.path}
    return design.with_columns(
        "trenches", {"section": pd.array([names[row] for row in range(len(design.trenches))], str)}
    )


def section_names(design: Finished) -> dict[str, str]:
    """Give the sections' names by the ids of their trenches."""
    return dict(zip(design.trenches["id"], design.trenches["section"], strict=True))


class Sections:
    """A section runs on through a junction along its busiest branch, so a spur or a branch begins on another."""

    def __init__(self, topology: Topology) -> None:
        self.topology = topology
        self._stretch: dict[Tip, Path] = {}  # by the tip at which it is entered
        for path in topology.paths(topology.passed):
            self._stretch |= {path[0]: path, path[-1].far: [tip.far for tip in reversed(path)]}
        self.towns_by: dict[Place, list[Row]] = {}  # the junctions that are in some communities
        junctions = [place for place, tips in topology.tips_at.items() if len(tips) > 2]
        through = [self._way_through(place) for place in junctions if place not in topology.towns_at]
        self._paths = topology.paths(topology.passed + through)

    def named(self) -> list[Section]:
        """List the sections, those nearest to a hub first."""
        uses = Counter[str]()
        sections = []
        for path in self._paths:
            name = self._name(*self.topology.ends_of(path))
            uses[name] += 1
            sections.append(Section(name if uses[name] == 1 else f"{name} ({uses[name]})", path))
        return sections

    def as_saved(self) -> list[Section]:
        """List them under the names that the trenches have, which a planner may have changed."""
        return [Section(self.topology.trenches[path[0].row]["section"], path) for path in self._paths]

    def describe(self, place: Place) -> str:
        """Say where the end of a trench is."""
        topology = self.topology
        if place in topology.towns_at:
            return topology.towns_at[place][0]["name"]
        where = self.bearing(place)
        if place in topology.shelters_at:
            return f"Shelter {topology.shelters_at[place][0]['id']}, {where}"
        return f"Junction {where}" if len(topology.tips_at[place]) > 2 else where

    def bearing(self, place: Place) -> str:
        """Say how far a place is from the nearest community, and in which direction."""
        topology = self.topology
        town = topology.nearest.get(place) or nearest_communities(topology.design, np.array([place]))[0]
        return f"{distance(town.metres)} {compass_point(town.lonlat, np.array(place))} of {town.name}"

    def _way_through(self, junction: Place) -> list[Tip]:
        """Pair the way from the hub with the spur to a community that is close by, or else with the busiest branch."""
        topology = self.topology
        tips = topology.tips_at[junction]
        far_end = {tip: topology.ends_of(self._stretch[tip])[1] for tip in tips}
        inbound = min(tips, key=lambda tip: topology.to_hub_m[far_end[tip]] + topology.length_m(self._stretch[tip]))
        close = {
            topology.towns_at[end][0]["id"]: tip
            for tip, end in far_end.items()
            if end in topology.towns_at
            and len(topology.tips_at[end]) == 1
            and topology.length_m(self._stretch[tip]) <= _IN_TOWN_M
        }
        if close:
            towns = by_importance(town for tip in close.values() for town in topology.towns_at[far_end[tip]])
            self.towns_by[junction] = towns
            if (spur := close[towns[0]["id"]]) != inbound:
                return [inbound, spur]
        return [inbound, max((tip for tip in tips if tip != inbound), key=self._traffic)]

    def _traffic(self, tip: Tip) -> tuple[float, ...]:
        trench = self.topology.trenches[tip.row]
        return trench["strands_used"], trench["people_cut"] or 0, self.topology.length_m(self._stretch[tip])

    def _name(self, start: Place, end: Place) -> str:
        topology = self.topology
        towns = [topology.towns_at.get(place) or self.towns_by.get(place) for place in (start, end)]
        first, last = (
            own[0]["name"] if own else topology.nearest[at].name for own, at in zip(towns, (start, end), strict=True)
        )
        starts_in_town = towns[0] or topology.nearest[start].metres <= _IN_TOWN_M
        if len(topology.tips_at[end]) == 1 and (not starts_in_town or first == last):
            return f"{last} spur"
        if first == last:
            return f"{last} branch" if towns[1] and not towns[0] else f"Near {first}"
        return " \u2013 ".join(
            name if own else f"{name} junction" for name, own in zip((first, last), towns, strict=True)
        )
