"""Lays the bill of materials out as an Excel workbook. Each formula is stored with its value."""

from datetime import UTC, datetime
from io import BytesIO
from typing import TYPE_CHECKING, Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from .bill import COUNT, KM, MONEY, PLAIN, Table, tables_of
from .values import printable, title_of

if TYPE_CHECKING:
    from .design import Design

_HEADER = {"bold": True, "font_color": "#ffffff", "bg_color": "#0072b2", "valign": "vcenter"}
_TOTAL = {"bold": True, "top": 1, "bg_color": "#e8f1f8"}
_HEADER_HEIGHT = 21
_PERCENT = "0.0%"
_WIDEST, _MOST_LETTERS = 60, 32_767


class _Sheet:
    def __init__(self, book: Workbook, title: str) -> None:
        self.book, self.page = book, book.add_worksheet(title)
        self.formats: dict[str, Any] = {}
        self.page.set_landscape()
        self.page.fit_to_pages(1, 0)
        self.page.set_footer("&L&A&RPage &P of &N")

    def put(self, row: int, column: int, value: Any, formula: str | None = None, **style: Any) -> None:
        if (key := repr(style)) not in self.formats:
            self.formats[key] = self.book.add_format({"valign": "top", **style})
        look = self.formats[key]
        if formula:
            self.page.write_formula(row, column, formula, look, value)
        elif value is None:
            self.page.write_blank(row, column, None, look)
        elif isinstance(value, int | float) and not isinstance(value, bool):
            self.page.write_number(row, column, value, look)
        elif (text := _text(value)).startswith("<r>"):  # XlsxWriter would take it for its own markup
            self.page.write_rich_string(row, column, text[0], text[1], text[2:], look)
        else:
            self.page.write_string(row, column, text, look)

    def header(self, row: int, titles: list[str], is_number: list[bool]) -> None:
        self.page.set_row(row, _HEADER_HEIGHT)
        for column, title in enumerate(titles):
            self.put(row, column, title, align="right" if is_number[column] else "left", **_HEADER)


def _text(value: Any) -> str:
    text = ("Yes" if value else "No") if isinstance(value, bool) else printable(str(value))
    return text if len(text) <= _MOST_LETTERS else text[: _MOST_LETTERS - 1000] + "... (cut: see design.gpkg)"


def workbook_bytes(design: "Design") -> bytes:
    tables, file = tables_of(design), BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        # A fixed date gives the same bytes for the same design.
        book.set_properties({"title": "Bill of materials", "created": datetime(2000, 1, 1, tzinfo=UTC)})
        _write_summary(_Sheet(book, "Summary"), design, tables)
        for table in tables.values():
            _write_table(_Sheet(book, table.title), table)
    return file.getvalue()


def _total_row(table: Table) -> int:
    """An empty row keeps a schedule's total out of sorting, and gives an empty table something to add."""
    return len(table.rows) + 1 + (table.is_schedule or not table.rows)


def _write_table(sheet: _Sheet, table: Table) -> None:
    for index, key in enumerate(table.columns):
        _write_column(sheet, table, index, key)
    sheet.page.set_row(0, _HEADER_HEIGHT)
    sheet.page.freeze_panes(1, 2 if table.is_schedule else 0)
    sheet.page.repeat_rows(0)
    if table.is_schedule:
        sheet.page.autofilter(0, 0, len(table.rows), len(table.columns) - 1)


def _write_column(sheet: _Sheet, table: Table, index: int, key: str) -> None:
    column, values, last = table.columns[key], [row.get(key) for row in table.rows], _total_row(table)
    total = table.total(key) if column.is_summed else None
    is_number = column.number_format != PLAIN or any(type(it) in (int, float) for it in values)
    shown = [f"${it:,.2f}" if is_number else str(it) for it in (*values, total) if it]
    width = max(len(text) for text in (column.title, *shown)) + 5
    sheet.page.set_column(index, index, min(width, _WIDEST))
    style: dict[str, Any] = {"num_format": column.number_format}
    if is_number:  # the indent leaves room for a filter's button
        style |= {"align": "right", "indent": 2 if table.is_schedule else 0}
    sheet.put(0, index, column.title, **style, **_HEADER)
    for row, value in enumerate(values, 1):
        sheet.put(row, index, value, text_wrap=width > _WIDEST, **style)
    if column.is_summed:
        sheet.put(last, index, total, f"=SUM({xl_range(1, index, last - 1, index)})", **style, **_TOTAL)
    else:
        sheet.put(last, index, None if index else "Total", **_TOTAL)


def _write_summary(sheet: _Sheet, design: "Design", tables: dict[str, Table]) -> None:
    summary = design.summary()
    sheet.page.hide_gridlines(2)
    sheet.page.set_column(0, 0, 44)
    sheet.page.set_column(1, 2, 22)
    sheet.page.set_row(0, 26)
    sheet.put(0, 0, "Bill of materials", bold=True, font_size=16)
    sheet.put(1, 0, title_of(design))
    row = _write_costs(sheet, 3, summary["cost"], tables) + 2
    for title, figures in _figures(design).items():
        sheet.header(row, [title, "", ""], [False] * 3)
        for label, value, number_format in (it for it in figures if it[1] is not None):
            sheet.put(row := row + 1, 0, label)
            sheet.put(row, 1, value, num_format=number_format)
        row += 2
    credit = [f"Data: {summary['attribution']}"] if summary.get("attribution") else []
    for at, note in enumerate([*credit, *(f"Warning: {it}" for it in summary.get("warnings", []))], row):
        sheet.page.merge_range(at, 0, at, 2, "")
        sheet.page.set_row(at, min(400, 15 * (len(note) // 85 + 1 + note.count("\n"))))
        sheet.put(at, 0, note, text_wrap=True, font_color="#555555")


def _write_costs(sheet: _Sheet, top: int, cost: dict[str, float], tables: dict[str, Table]) -> int:
    """Returns the row of the total."""
    parts = {part: table for part, table in tables.items() if part in cost}
    last, total = top + len(parts) + 1, cost["total"]
    whole = xl_rowcol_to_cell(last, 1)
    sheet.header(top, ["Item", "Cost", "Share"], [False, True, True])
    for row, (part, table) in enumerate(parts.items(), top + 1):
        source = xl_rowcol_to_cell(_total_row(table), list(table.columns).index("cost"))
        share = f"=IF({whole}=0,0,{xl_rowcol_to_cell(row, 1)}/{whole})"
        sheet.put(row, 0, table.title)
        sheet.put(row, 1, cost[part], f"={table.title}!{source}", num_format=MONEY)
        sheet.put(row, 2, cost[part] / total if total else 0, share, num_format=_PERCENT)
    sheet.put(last, 0, "Total", **_TOTAL)
    sheet.put(last, 1, total, f"=SUM({xl_range(top + 1, 1, last - 1, 1)})", num_format=MONEY, **_TOTAL)
    sheet.put(last, 2, None, **_TOTAL)
    return last


def _figures(design: "Design") -> dict[str, list[tuple[str, Any, str]]]:
    summary, config = design.summary(), design.config
    return {
        "Network": [
            ("Length (km)", summary["trench_km"], KM),
            ("Number of shelters", summary["shelters"], COUNT),
            ("Communities connected", summary["communities"]["connected"], COUNT),
            ("Communities not connected", summary["communities"]["unconnected"], COUNT),
            ("Civil cost (trench and shelters)", summary["civil"]["cost"], MONEY),
            ("Proven lower bound on the civil cost", summary["civil"]["lower_bound"], MONEY),
            ("Certified gap", summary["civil"]["gap"], _PERCENT),
        ],
        "Planning assumptions": [
            ("Reach (km)", config.design.reach_km, PLAIN),
            ("Base price of trench per m", config.costs.trench_per_m, MONEY),
            ("Price of a shelter", config.costs.shelter, MONEY),
            ("Delay limit", config.loading.max_delay, PLAIN),
        ],
    }
