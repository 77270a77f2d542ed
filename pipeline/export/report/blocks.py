"""The parts that a report is made of, as `report.typ` reads them."""

import re
import textwrap
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from ..values import printable

Block = dict[str, Any]
WIDTH = 180  # of the text in millimetres, on either paper
HEIGHT = 244  # that Letter has room for
FIGURES = -1  # the width of a column of them
TIGHT = 0
NEW_PAGE: Block = {"kind": "new_page"}
CONTENTS: Block = {"kind": "contents"}
_NOT_SPOKEN = re.compile("[\t-\r\x7f-\x9f\u2028\u2029]")
_LOSS = re.compile(r"(?<= )-(?=\D{0,9}\d)(?![- ])")  # a hyphen could end a line, and its amount then read as a gain
_UNBROKEN = re.compile("[!-\u02ff\u0370-\u0482]{30,}")  # in the scripts that break only at spaces


def one_line(text: str) -> str:
    """Make a user's text printable, on one line."""
    return printable(_NOT_SPOKEN.sub(" ", text))


def breakable(text: str) -> str:
    """Let a word break that would run out of its column."""
    return _UNBROKEN.sub(lambda word: "\u200b".join(textwrap.wrap(word[0], 8)), one_line(text))


def heading(text: str, level: int = 2) -> Block:
    return {"kind": "heading", "level": level, "text": breakable(text)}


def chapter(title: str) -> list[Block]:
    return [NEW_PAGE, heading(title, 1)]


def sheet(title: str) -> list[Block]:
    """Begin a page whose title is also at the foot of any that follow it."""
    return [NEW_PAGE | {"title": breakable(title)}, heading(title)]


def paragraph(*sentences: str) -> Block:
    text = _LOSS.sub("\u2212", " ".join(filter(None, sentences)))
    return {"kind": "paragraph", "text": breakable(text), "is_note": False}


def note(*sentences: str) -> Block:
    """Make a paragraph of small print."""
    return paragraph(*sentences) | {"is_note": True}


def tiles(figures: Iterable[tuple[str, str]]) -> Block:
    """Make a row of large figures, each with its caption."""
    return {"kind": "tiles", "tiles": [[*map(one_line, tile)] for tile in figures]}


def columns(contents: Sequence[Sequence[Block]], widths: Sequence[float], gutter: float = 6) -> Block:
    return {"kind": "columns", "columns": contents, "widths": widths, "gutter": gutter}


def together(*blocks: Block) -> Block:
    """Keep some blocks from being parted by the end of a page."""
    return {"kind": "together", "blocks": blocks}


def one_page(blocks: Sequence[Block]) -> Block:
    return {"kind": "one_page", "blocks": blocks}


def table(headings: Mapping[str, float], rows: Iterable[Sequence[str]], totals: Collection[int] = ()) -> Block:
    """Make a table without its empty columns. `totals` are the numbers of the rows to stress, from either end.

    Each heading has its column's share of the width that is left, FIGURES, or TIGHT for short text.
    """
    rows = list(rows)
    kept = [number for number in range(len(headings)) if not number or any(row[number] for row in rows)]
    titles, shares = ([own[number] for number in kept] for own in ([*headings], [*headings.values()]))
    return {
        "kind": "table",
        "headings": titles,
        "widths": [max(share, 0) for share in shares],
        "numeric": [share == FIGURES for share in shares],
        "rows": [[breakable(row[number]) for number in kept] for row in rows],
        "totals": [number % len(rows) for number in totals],
    }


def texts_in(content: Any) -> Iterator[str]:
    """Find every text in some blocks, but for the shapes of the drawings."""
    if isinstance(content, str):
        yield content
    elif isinstance(content, dict):
        yield from texts_in([part for key, part in content.items() if key != "svg"])
    elif isinstance(content, list | tuple):
        for part in content:
            yield from texts_in(part)
