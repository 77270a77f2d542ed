"""A table of cells, whose columns are found by their headings."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import pandas as pd

from ....solvers.common.kernel import Flags
from ...support.errors import InputError, some_of
from .words import is_blank, simplified, text_of

MOST_ROWS = 50_000


@dataclass(frozen=True)
class Table:
    """`cells` is indexed by each row's number in its source, which calls it a `row_word`."""

    cells: pd.DataFrame
    source: str
    row_word: str = "row"
    delimiter: str | None = None
    roles: Mapping[str, str] = field(default_factory=dict)  # the headings that a setting or a tag gives a meaning

    def titles(self, pattern: str) -> list[str]:
        """List the headings that match once they are simplified, and have no other meaning."""
        titles = (str(title) for title in self.cells.columns if title not in self.roles.values())
        return [title for title in titles if re.fullmatch(pattern, simplified(title))]

    def filled(self, pattern: str) -> list[pd.Series]:
        """List the columns that match and hold something."""
        titles = self.titles(pattern)
        return [cells for title, cells in self.cells.items() if str(title) in titles and not all(map(is_blank, cells))]

    def column(self, *patterns: str, role: str | None = None) -> pd.Series | None:
        """Find the column that has the role, or else matches the earliest pattern; an empty one only if all are."""
        if role and role in self.roles:
            return self.headed(self.roles[role])
        for pattern in patterns:
            if filled := self.filled(pattern):
                return self._merged([cells for cells in filled if simplified(cells.name) == simplified(filled[0].name)])
            if titles := self.titles(pattern):
                return self.headed(titles[0])
        return None

    def headed(self, title: str) -> pd.Series:
        """Give the first column under exactly this heading."""
        return self.cells.iloc[:, list(map(str, self.cells.columns)).index(title)]

    def title_for(self, typed: str, setting: str) -> str:
        """Find the heading that a setting means, forgiving case, spaces and punctuation."""
        titles = [str(title) for title in self.cells.columns]
        alike = [title for title in titles if simplified(title) == simplified(typed)]
        if not alike:
            listed = some_of(filter(None, titles), 40) or "none"
            raise InputError(f'{self.source} has no column "{typed}". Correct {setting}; the columns are: {listed}.')
        return typed if typed in alike else alike[0]

    def with_roles(self, named: Mapping[str, str]) -> Self:
        """Give columns the meanings that communities.columns names."""
        titles = {role: self.title_for(typed, f"communities.columns.{role}") for role, typed in named.items()}
        return replace(self, roles={**self.roles, **titles})

    def only(self, rows: Flags) -> Self:
        return replace(self, cells=self.cells.loc[rows])

    def place(self, row: object) -> str:
        return f"{self.row_word} {row}".strip()

    def refuse(self, faults: Iterable[tuple[object, str]]) -> None:
        """Raise one error for all the faulty rows, if there are any."""
        if lines := [f"{self.place(row)}: {fault}" for row, fault in faults]:
            raise InputError(f"Please correct {self.source}:\n  " + some_of(lines, 10, "\n  "))

    def _merged(self, namesakes: list[pd.Series]) -> pd.Series:
        """Make one column of several with one heading, provided that they never disagree."""
        merged = namesakes[0]
        for other in namesakes[1:]:
            both = ~(merged.map(is_blank) | other.map(is_blank))
            if (merged.map(text_of) != other.map(text_of))[both].any():
                raise InputError(f'{self.source} has two columns called "{merged.name}". Remove one.')
            merged = filled_from(merged, other)
        return merged


def filled_from(column: pd.Series, other: pd.Series) -> pd.Series:
    """Fill the blanks of a column from another."""
    return column.astype(object).mask(column.map(is_blank), other)


def require_few_rows(count: int, source: str) -> None:
    if count > MOST_ROWS:
        raise InputError(
            f"{source} has more than the limit of {MOST_ROWS:,} rows. Keep those of one region, as with "
            "communities.where."
        )
