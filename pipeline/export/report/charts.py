"""The charts of the cash flow, and of how the present value moves."""

import numpy as np

from ..figures.cash import Swing
from .drawing import BLUE, FAINT, INK, ORANGE, SMALL, VERMILION, Drawing, Mark, Pen, Type, round_step
from .subject import Subject

_SO_FAR = Pen(INK, 0.45)
_ROW = 7


def cash_chart(subject: Subject, width: float, height: float) -> Drawing:
    """Draw each year's revenue upwards and its costs downwards, and their sum so far."""
    flows = subject.case.flows()
    so_far = flows.net.cumsum()
    drawing = Drawing(width, height, subject.typesetter)
    amounts = np.concatenate(([0, 1], flows.revenue, -flows.capital - flows.running, so_far))
    step = round_step(np.ptp(amounts), height / 8)
    ticks = step * np.arange(np.floor(amounts.min() / step), np.ceil(amounts.max() / step) + 1)
    left = 2 + max(drawing.text_width(subject.rough(tick), SMALL) for tick in ticks)
    pitch = (width - left - 1) / len(so_far)
    xs = left + pitch * (np.arange(len(so_far)) + 0.5)

    def y_of(amount: float) -> float:
        return 2 + (height - 8) * (ticks[-1] - amount) / np.ptp(ticks)

    for tick in ticks:
        drawing.lines([[(left, y_of(tick)), (width, y_of(tick))]], Pen(FAINT if tick else INK, 0.15))
        drawing.text(left - 1, y_of(tick), subject.rough(tick), align=1)
    bars = (
        ("Revenue", BLUE, 0 * so_far, flows.revenue),
        ("Running costs", ORANGE, 0 * so_far, -flows.running),
        ("Capital", VERMILION, -flows.running, -flows.running - flows.capital),
    )
    for _, colour, starts, ends in bars:
        for x, start, end in zip(xs, starts, ends, strict=True):
            drawing.box((x - 0.38 * pitch, y_of(start), x + 0.38 * pitch, y_of(end)), colour)
    drawing.lines([[(x, y_of(amount)) for x, amount in zip(xs, so_far, strict=True)]], _SO_FAR)
    for year in range(0, len(xs), max(1, round(round_step(len(xs), width / 12)))):
        drawing.text(xs[year], height - 3, str(year) if year else "Year 0", align=0.5)
    marks = [(title, Mark(1.4, colour, corners=4)) for title, colour, starts, ends in bars if (starts != ends).any()]
    drawing.legend([*marks, ("Sum so far", _SO_FAR)])
    return drawing


def sensitivity_chart(subject: Subject, swings: list[Swing], width: float) -> Drawing:
    """Draw a bar for each assumption, from the present value to what it would be at either figure."""
    npv = subject.case.npv()
    drawing = Drawing(width, _ROW * len(swings) + 7, subject.typesetter)
    figures = [npv, *(figure for swing in swings for figure in (swing.npv_low, swing.npv_high))]
    room = 3 + max(drawing.text_width(f"+20%: {subject.rough(figure)}", SMALL) for figure in figures)
    left = 3 + room + max(drawing.text_width(swing.assumption, Type(7.5)) for swing in swings)

    def x_of(amount: float) -> float:
        return left + (width - left - room) * (amount - min(figures)) / np.ptp(figures)

    for number, swing in enumerate(swings):
        y = 6 + _ROW * (number + 0.5)
        drawing.text(0, y, swing.assumption, Type(7.5))
        worse, better = sorted([(swing.npv_low, swing.low), (swing.npv_high, swing.high)])
        for (figure, setting), side in ((worse, -1), (better, 1)):
            drawing.box((x_of(npv), y - 2, x_of(figure), y + 2), VERMILION if figure < npv else BLUE)
            end = x_of(min(figure, npv) if side < 0 else max(figure, npv))
            drawing.text(end + side, y, f"{setting}: {subject.rough(figure)}", align=side < 0)
    drawing.lines([[(x_of(npv), 4.5), (x_of(npv), drawing.height - 1)]], Pen(INK, 0.3))
    drawing.text(x_of(npv), 2, subject.rough(npv), Type(7, is_bold=True), 0.5)
    return drawing
