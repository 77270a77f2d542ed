"""Chooses the lines that are roads, and counts the rest."""

from collections import Counter

import numpy as np
import pandas as pd

from ....solvers.common.kernel import Flags
from ...config.tables.roads import RoadSettings
from ...support.errors import InputError, counted, some_of
from ...support.report import Report
from .attributes import Attributes
from .tags import class_column, kinds_by_class, kinds_by_tag
from .words import KIND_HEADINGS, NEVER_ROADS, YES, kinds_by_word

_PRIVATE = r"priv(ate|[ée]e?|ad[ao])([ _](road|street|drive|access).*)?|s1740"


class RoadSelection:
    """Judges lines, in as many batches as they come, and then reports on them all."""

    def __init__(self, settings: RoadSettings, source: str) -> None:
        self._settings = settings
        self._source = source
        self._left_out = Counter[str]()
        self._road_count = 0
        self._private_count = 0

    def among_ways(self, tags: pd.DataFrame) -> Flags:
        """Tell which of OpenStreetMap's ways are roads."""
        attributes = Attributes(tags)
        by_class = kinds_by_class(attributes, "highway", self._settings.highways, is_osm=True)
        is_road = self._judge(attributes, [by_class, kinds_by_tag(attributes)])
        del self._left_out["other"]  # a fence or a building is not worth a word
        return is_road

    def among_features(self, features: pd.DataFrame) -> Flags:
        """Tell which of a layer's or a graph's lines are roads. A line that nothing speaks against is one."""
        attributes = Attributes(features)
        by_word = kinds_by_word(attributes)
        verdicts = [kinds_by_tag(attributes), by_word]
        if title := class_column(attributes):
            verdicts.insert(0, kinds_by_class(attributes, title, self._settings.highways, is_osm=False))
            # A road may carry a tramway, and a path is of a class that roads.highways decides on.
            is_listed = attributes[title].map(
                lambda text: bool(set(text.split(";")) & {*self._settings.highways}), bool
            )
            by_word[is_listed & np.isin(by_word, [*NEVER_ROADS, "path"])] = ""
            verdicts[0] = np.where(verdicts[0] == "other", np.where(by_word == "", "other", ""), verdicts[0])
        return self._judge(attributes, verdicts)

    def report_to(self, report: Report) -> None:
        """Say what was left out, and refuse a source without roads."""
        listed = some_of((f"{kind} {count:,}" for kind, count in self._left_out.most_common()), 20)
        private = counted(self._private_count, "private road")
        if not self._road_count and self._private_count:
            raise InputError(f"{self._source} has only {private}. Set roads.use_private = true, or give other roads.")
        if not self._road_count:
            found = f" It has: {listed}." if listed else ""
            raise InputError(
                f"{self._source} has no roads of the classes in roads.highways.{found} Add a class, or give roads."
            )
        if listed:
            lines = counted(self._left_out.total(), "line")
            report.warn(f"Left out {lines} of classes that are not in roads.highways: {listed}.")
        if self._private_count and self._settings.use_private:
            report.warn(f"{private} may be trenched. To leave such roads out, set roads.use_private = false.")
        elif self._private_count:
            report.note(f"Left out {private}, as roads.use_private asks")

    def _judge(self, attributes: Attributes, verdicts: list[np.ndarray]) -> Flags:
        """Leave a line out for the first kind that a verdict gives it, unless roads.highways lists that kind."""
        is_road = np.ones(len(attributes), bool)
        for kinds in verdicts:
            judged = np.flatnonzero(is_road & (kinds != ""))
            judged = judged[~pd.Series(kinds[judged], dtype=object).isin(self._settings.highways).to_numpy()]
            self._left_out.update(kinds[judged].tolist())
            is_road[judged] = False
        is_private = is_road & _is_private(attributes)
        self._private_count += int(is_private.sum())
        if not self._settings.use_private:
            is_road &= ~is_private
        self._road_count += int(is_road.sum())
        return is_road


def select_roads(features: pd.DataFrame, settings: RoadSettings, source: str, report: Report) -> Flags:
    """Tell which of a layer's or a graph's lines are roads, and report on the rest."""
    selection = RoadSelection(settings, source)
    is_road = selection.among_features(features)
    selection.report_to(report)
    return is_road


def _is_private(attributes: Attributes) -> Flags:
    is_private = attributes["access"].matches(_PRIVATE)
    for values in attributes.like(f"{KIND_HEADINGS}|owner(ship)?|jurisdiction|roadjuris|accesstype|acceso"):
        is_private |= values.matches(_PRIVATE)
    for values in attributes.like("(is)?(private|prive)(road|rd|yn|flag)?"):
        is_private |= values.matches(YES)
    return is_private
