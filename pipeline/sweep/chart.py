"""Draws each scenario's costs as a stacked bar, in an SVG that needs no other file."""

import itertools
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2

from ..export.values import printable
from .scenarios import short_keys

# Okabe and Ito's colours, which stay apart under colour blindness, with dark beside light.
_COLOURS = ("#0072b2", "#e69f00", "#56b4e9", "#d55e00", "#009e73", "#cc79a7", "#f0e442")
_TITLES = {"trench": "Trenches", "shelter": "Shelters", "cable": "Cables", "lease": "Leases"}
_MARGIN, _PLOT_WIDTH, _LETTER_WIDTH, _LONGEST_LABEL = 24, 560, 8, 32

Rows = Sequence[Mapping[str, Any]]


def cost_parts(rows: Rows) -> dict[str, str]:
    """The title of each column that adds to some scenario's total."""
    parts = [it.removesuffix("_cost") for it in rows[0] if it.endswith("_cost") and "." not in it]
    return {
        f"{part}_cost": _TITLES.get(part, part.capitalize())
        for part in parts
        if part != "total" and any(row[f"{part}_cost"] for row in rows)
    }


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
        money=_money,
    )
    return printable(text) + "\n"


def _ticks(largest: float) -> list[float]:
    """Round amounts from nothing to the largest or just beyond."""
    largest = max(largest, 5)
    power = 10 ** math.floor(math.log10(largest / 6))
    step = next(power * it for it in (1, 2, 5, 10) if 6 * power * it >= largest)
    return [step * index for index in range(math.ceil(largest / step) + 1)]


def _money(amount: float) -> str:
    size, unit = next((it for it in ((1e9, "B"), (1e6, "M"), (1e3, "k")) if amount >= it[0]), (1, ""))
    return f"${float(f'{amount / size:.4g}'):,g}{unit}"


def _shortened(text: str) -> str:
    """Paths differ at their ends."""
    return text if len(text) <= _LONGEST_LABEL else "…" + text[1 - _LONGEST_LABEL :]
