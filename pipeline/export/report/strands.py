"""Says which strands of a section carry what."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count, groupby, islice
from typing import NamedTuple

from ...support.errors import counted, some_of
from ..links import LitLink, links_of
from ..sections import Section
from .blocks import FIGURES, TIGHT, Block, table
from .subject import Subject, km


class _Run(NamedTuple):
    """A link's strands, for as far as they keep their numbers."""

    start_m: float
    strands: tuple[int, ...]
    end_m: float
    link: int


class StrandPlan:
    """A link keeps its strands along a section, unless they are beyond the last of a smaller cable."""

    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self._links = links_of(subject.design)
        self._passing: dict[str, list[tuple[int, int]]] = defaultdict(list)  # a link, and which of its passes
        for number, link in enumerate(self._links):
            for trench, passes in groupby(sorted(link.hop["trenches"])):
                self._passing[trench] += [(number, time) for time, _ in enumerate(passes)]
        housed = (shelter for shelters in subject.topology.shelters_at.values() for shelter in shelters)
        self._stops: dict[str, str] = subject.names | {
            own["id"]: subject.names[own["community"]] for own in housed if own["community"]
        }

    def table(self, section: Section) -> Block | None:
        """List the runs in order of distance and of strands; nothing, if no strand is lit."""
        headings = {
            "Strands": TIGHT,
            "From km": FIGURES,
            "To km": FIGURES,
            "Link": 1.2,
            "Signals": TIGHT,
            "Gbps": FIGURES,
            "For": 1.6,
        }
        rows = [self._row(run, self._links[run.link]) for run in sorted(self._runs(section))]
        return table(headings, rows) if rows else None

    def _row(self, run: _Run, link: LitLink) -> list[str]:
        ends = " to ".join(self._stops.get(link.hop[end]) or link.hop[end] for end in ("from", "to"))
        signals = f"{link.lit.signals}\u00a0\u00d7\u00a0{link.technology.name}"
        names = [self._subject.names[town] for town in link.origins]
        users = (
            f"{counted(len(names), 'community', 'communities')}: {some_of(names, 2)}"
            if len(names) > 4
            else some_of(names)
        )
        return [_ranges(run.strands), km(run.start_m), km(run.end_m), ends, signals, f"{link.gbps:,.4g}", users]

    def _runs(self, section: Section) -> Iterator[_Run]:
        trenches = [self._subject.topology.trenches[tip.row] for tip in section.path]
        length = defaultdict(int)
        for trench in trenches:
            for use in self._passing[trench["id"]]:
                length[use] += 1
        held: dict[tuple[int, int], _Run] = {}
        start_m = 0.0
        for trench in trenches:
            end_m = start_m + trench["length_m"]
            uses = self._passing[trench["id"]]
            laid = sum(cable["strands"] for cable in self._subject.cables_in[trench["id"]])
            last = trench.get("strand_limit") or laid + (trench.get("strands_laid") or 0)
            for use in [use for use, run in held.items() if use not in uses or run.strands[-1] > last]:
                yield held.pop(use)
            taken = {strand for run in held.values() for strand in run.strands}
            free = (strand for strand in count(1) if strand not in taken)
            for use in sorted(uses, key=lambda use: -length[use]):  # the lowest numbers run furthest
                strands = () if use in held else tuple(islice(free, self._links[use[0]].lit.strands))
                held[use] = held.get(use, _Run(start_m, strands, end_m, use[0]))._replace(end_m=end_m)
            start_m = end_m
        yield from held.values()


def _ranges(strands: tuple[int, ...]) -> str:
    """Write numbers, with a range for those that follow one another."""
    runs = ([strand for _, strand in run] for _, run in groupby(enumerate(strands), lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{run[0]}\u2013{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
