"""Draws each scenario's costs as a stacked bar, in an SVG that needs no other file."""

import itertools
import math
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import jinja2

from ..compare.figures import cost_parts
from ..export.values import printable
from ..support.money import money_prefix
from .scenarios import short_keys

# Okabe and Ito's colours, which stay apart under colour blindness, with dark beside light.
_COLOURS = ("#0072b2", "#e69f00", "#56b4e9", "#d55e00", "#009e73", "#cc79a7", "#f0e442")
_MARGIN = 24
_PLOT_WIDTH = 560
_LETTER_WIDTH = 8
_LONGEST_LABEL = 32

Rows = Sequence[Mapping[str, Any]]


def chart_text(rows: Rows, keys: Sequence[str]) -> str:
    done = [row for row in rows if row["status"] == "done"]
    ticks = _ticks(max((row["total_cost"] for row in done), default=0))
    labels = [short_keys(keys), *([_shortened(row[key]) for key in keys] for row in rows)]
    widths = [_LETTER_WIDTH * max(map(len, column)) + 16 for column in zip(*labels, strict=True)]
    *columns, left = itertools.accumulate(widths, initial=_MARGIN)
    parts = zip(cost_parts(rows).items(), itertools.cycle(_COLOURS), strict=False)
    template = jinja2.Template(
        Path(__file__).with_name("chart.svg").read_text(encoding="utf-8"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    text = template.render(
        rows=rows,
        labels=labels,
        columns=columns,
        left=left,
        margin=_MARGIN,
        plot_width=_PLOT_WIDTH,
        ticks=ticks,
        scale=_PLOT_WIDTH / ticks[-1],
        parts=[(column, title, colour) for (column, title), colour in parts],
        most_connected=max((row["connected"] for row in done), default=0),
        money=partial(_money, {row["currency"] for row in done}),
    )
    return printable(text) + "\n"


def _ticks(largest: float) -> list[float]:
    """Round amounts from nothing to the largest or just beyond."""
    largest = max(largest, 5)
    power = 10 ** math.floor(math.log10(largest / 6))
    step = next(power * factor for factor in (1, 2, 5, 10) if 6 * power * factor >= largest)
    return [step * index for index in range(math.ceil(largest / step) + 1)]


def _money(currencies: set[str], amount: float) -> str:
    size, unit = next((scale for scale in ((1e9, "B"), (1e6, "M"), (1e3, "k")) if amount >= scale[0]), (1, ""))
    prefix = money_prefix(*currencies) if len(currencies) == 1 else ""
    return f"{prefix}{float(f'{amount / size:.4g}'):,g}{unit}"


def _shortened(text: str) -> str:
    """Paths differ at their ends."""
    return text if len(text) <= _LONGEST_LABEL else "…" + text[1 - _LONGEST_LABEL :]
