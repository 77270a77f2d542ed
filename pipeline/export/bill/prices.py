"""The unit prices, from which every cost in the workbook is worked out."""

from typing import NamedTuple

from ...config.tables.estimate import EstimateSettings
from .table import MONEY, PERCENT, PLAIN, Formula

SHEET = "Prices"
FIRST_ROW = 3  # counted from 0, under a note and the headings


class Price(NamedTuple):
    item: str
    unit: str
    value: float
    number_format: str


class Prices:
    """Collects the prices as the tables ask for them."""

    def __init__(self) -> None:
        self._rows: dict[Price, int] = {}

    @property
    def rows(self) -> list[Price]:
        return list(self._rows)

    def of(self, item: str, unit: str, value: float, number_format: str = MONEY) -> Formula:
        """Refer to a price, which is listed on first use."""
        row = self._rows.setdefault(Price(item, unit, value, number_format), len(self._rows))
        return Formula(f"{SHEET}!$C${FIRST_ROW + row + 1}", value)

    def life(self, settings: EstimateSettings) -> Formula:
        return self.of("Life", "years", settings.life_years, PLAIN)

    def discount(self, settings: EstimateSettings) -> Formula:
        return self.of("Discount rate", "a year", settings.discount, PERCENT)

    def by_the_year(self, item: str, unit: str, present_value: float, settings: EstimateSettings) -> Formula:
        """Refer to the present value of a yearly price, which is what is listed."""
        yearly = self.of(item, f"{unit} a year", float(f"{present_value / settings.years_worth:.8g}"))
        return Formula(f"{yearly.text}*PV({self.discount(settings).text},{self.life(settings).text},-1)", present_value)


def times(price: Formula, quantity: float, cell: str) -> Formula:
    """Multiply a price by a quantity that stands in a cell."""
    return Formula(f"{cell}*{price.text}", round(quantity * price.value, 2))
