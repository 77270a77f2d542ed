"""Writes cells and tables. Each formula is stored with its value."""

import re
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from ...support.money import money_prefix
from ..values import printable
from .table import MONEY, PLAIN, Formula, Table, value_of

HEADER = {"bold": True, "font_color": "#ffffff", "bg_color": "#0072b2", "valign": "vcenter"}
TOTAL = {"bold": True, "top": 1, "bg_color": "#e8f1f8"}
_HEADER_HEIGHT = 21
_WIDEST = 60
_WIDEST_HEADING = 14
_MOST_LETTERS = 32_767
_LONGEST_FORMULA = 8000


class Sheet:
    def __init__(self, book: Workbook, title: str, currency: str) -> None:
        self._book = book
        self._prefix = printable(money_prefix(currency)).replace('"', "'")
        self._formats: dict[str, Any] = {}
        self.page = book.add_worksheet(title)
        self.page.set_landscape()
        self.page.fit_to_pages(1, 0)
        self.page.set_footer("&L&A&RPage &P of &N")

    def put(self, row: int, column: int, cell: Any, **style: Any) -> None:
        """Write a number, a formula, or text that stays text whatever it looks like."""
        look = self._format(style)
        value = value_of(cell)
        if isinstance(cell, Formula) and len(cell.text) <= _LONGEST_FORMULA:
            self.page.write_formula(row, column, f"={cell.text}", look, value)
        elif value is None:
            self.page.write_blank(row, column, None, look)
        elif _is_number(value):
            self.page.write_number(row, column, value, look)
        elif (text := _text(value)).startswith("<r>"):  # XlsxWriter would take it for its own markup
            self.page.write_rich_string(row, column, text[0], text[1], text[2:], look)
        else:
            self.page.write_string(row, column, text, look)

    def header(self, row: int, titles: list[str], is_number: list[bool]) -> None:
        """Write a row of headings."""
        self.page.set_row(row, _HEADER_HEIGHT)
        for column, title in enumerate(titles):
            self.put(row, column, title, align="right" if is_number[column] else "left", **HEADER)

    def note(self, row: int, text: str, letters_a_line: int, **style: Any) -> None:
        """Write a sentence across the first three columns."""
        self.page.merge_range(row, 0, row, 2, "")
        self.page.set_row(row, min(400, 15 * (len(text) // letters_a_line + 1 + text.count("\n"))))
        self.put(row, 0, text, text_wrap=True, **style)

    def table(self, table: Table) -> None:
        """Write a table from the top, with its totals."""
        for index, key in enumerate(table.columns):
            self._column(table, index, key)
        is_wrapped = any(len(column.title) > _WIDEST_HEADING for column in table.columns.values())
        self.page.set_row(0, _HEADER_HEIGHT + 14 * is_wrapped)
        self.page.freeze_panes(1, 2 if table.is_schedule else 0)
        self.page.repeat_rows(0)
        if table.is_schedule:
            self.page.autofilter(0, 0, len(table.rows), len(table.columns) - 1)

    def _column(self, table: Table, index: int, key: str) -> None:
        column = table.columns[key]
        values = [value_of(row.get(key)) for row in table.rows]
        total = table.total(key) if column.is_summed else None
        is_number = column.number_format != PLAIN or any(map(_is_number, values))
        prefix = self._prefix * (column.number_format == MONEY)
        shown = [f"{prefix}{value:,.2f}" if _is_number(value) else str(value) for value in (*values, total) if value]
        width = max(len(text) for text in (column.title[:_WIDEST_HEADING], *shown)) + 5
        self.page.set_column(index, index, min(width, _WIDEST))
        style: dict[str, Any] = {"num_format": column.number_format}
        if is_number:  # the indent leaves room for a filter's button
            style |= {"align": "right", "indent": 2 if table.is_schedule else 0}
        self.put(0, index, column.title, text_wrap=True, **style, **HEADER)
        for number, row in enumerate(table.rows, 1):
            self.put(number, index, _in_row(row.get(key), table, number), text_wrap=width > _WIDEST, **style)
        last = table.total_row
        if column.is_summed:
            self.put(last, index, Formula(f"SUM({xl_range(1, index, last - 1, index)})", total), **style, **TOTAL)
        else:
            self.put(last, index, None if index else "Total", **TOTAL)

    def _format(self, style: dict[str, Any]) -> Any:
        if (key := repr(style)) not in self._formats:
            money = {"num_format": f'"{self._prefix}"#,##0.00'} if style.get("num_format") == MONEY else {}
            self._formats[key] = self._book.add_format({"valign": "top", **style, **money})
        return self._formats[key]


def _in_row(cell: Any, table: Table, row: int) -> Any:
    """Put the row's own cells into a formula."""
    if not isinstance(cell, Formula) or "{" not in cell.text:
        return cell
    keys = list(table.columns)
    return cell._replace(text=re.sub(r"{(\w+)}", lambda key: xl_rowcol_to_cell(row, keys.index(key[1])), cell.text))


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _text(value: Any) -> str:
    text = ("Yes" if value else "No") if isinstance(value, bool) else printable(str(value))
    return text if len(text) <= _MOST_LETTERS else text[: _MOST_LETTERS - 1000] + "... (cut: see design.gpkg)"
