"""What a sheet holds, apart from how it looks."""

from dataclasses import dataclass
from math import fsum
from typing import Any, NamedTuple

from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from ..values import Row

MONEY = "money"  # stands for the format that has the design's currency
KM = "#,##0.000"
COUNT = "#,##0"
DECIMAL = "#,##0.00"
DEGREES = "0.00000"
PERCENT = "0.0%"
PLAIN = "General"


class Formula(NamedTuple):
    """A formula with the value that it gives. In a table, `{key}` stands for that column's cell in the same row."""

    text: str
    value: Any


class Column(NamedTuple):
    title: str
    number_format: str = PLAIN
    is_summed: bool = False


@dataclass(frozen=True)
class Table:
    title: str
    columns: dict[str, Column]  # by the key in a row
    rows: list[Row]
    is_schedule: bool = False  # a long list, to sort and filter

    @property
    def total_row(self) -> int:
        """An empty row keeps a schedule's total out of sorting, and gives an empty table something to add."""
        return len(self.rows) + 1 + (self.is_schedule or not self.rows)

    def cell(self, key: str, row: int) -> str:
        """Refer, from any sheet, to a cell in a row that is counted from 0."""
        return f"{quote_sheetname(self.title)}!{xl_rowcol_to_cell(row + 1, [*self.columns].index(key), True, True)}"

    def total_cell(self, key: str) -> str:
        return self.cell(key, self.total_row - 1)

    def range_of(self, key: str) -> str:
        """Refer, from any sheet, to a column without its heading and its total."""
        return f"{self.cell(key, 0)}:{self.cell(key, max(len(self.rows) - 1, 0)).partition('!')[2]}"

    def total(self, key: str) -> float:
        """Add up a column."""
        digits = 2 if self.columns[key].number_format == MONEY else 6
        return round(fsum(value_of(row.get(key)) or 0 for row in self.rows), digits)


def value_of(cell: Any) -> Any:
    """Give what a cell shows."""
    return cell.value if isinstance(cell, Formula) else cell
