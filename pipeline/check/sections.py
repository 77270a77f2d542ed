"""Checks the sections, and what is said to lie along each trench."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from .files import Files
from .schema import Trench


def check_sections(files: Files) -> Iterator[str]:
    """The trenches of a section follow one another, and what lies along a trench is within its length."""
    sections = defaultdict(list)
    for trench in files.trenches:
        sections[trench.section].append(trench)
        for column in ("road_at", "bridge_at", "crossings"):
            metres = [float(part.partition("@")[0]) for part in (getattr(trench, column) or "").split(";") if part]
            if metres != sorted(metres) or max(metres, default=0) > trench.length_m + 0.1:
                yield f"sections: the {column} of trench {trench.id} is out of order, or beyond its end"
    if None in sections and len(sections) > 1:
        yield from (f"sections: trench {trench.id} is in no section" for trench in sections[None])
    for name, trenches in sections.items():
        if name is not None and _loose_ends(trenches) > 2:
            yield f"sections: the trenches of {name} do not follow one another"


def with_section(violation: str, files: Files) -> str:
    """Add the name of its section to what is said of a trench."""
    named = re.search(r"\b(?:trench|lease) (T\d+)\b", violation)
    trench = named and files.trench.get(named[1])
    return f"{violation} ({trench.section})" if trench and trench.section else violation


def _loose_ends(trenches: list[Trench]) -> int:
    ends = Counter(
        (round(end[0] % 360, 7), end[1]) for trench in trenches for end in (trench.points[0], trench.points[-1])
    )
    return sum(count % 2 for count in ends.values())
