"""Puts the sheets of the bill of materials together."""

from datetime import UTC, datetime
from io import BytesIO

from xlsxwriter import Workbook

from ...model.finished import Finished
from .costs import cost_tables
from .front import write_front
from .places import area_table, crossing_table, route_tables
from .prices import FIRST_ROW, SHEET, Prices
from .schedules import community_table, cut_table, phase_table, ring_table, wavelength_table
from .sheet import Sheet

_EDITABLE = {"bg_color": "#fff8dc", "font_color": "#0000c0", "border": 1, "border_color": "#d9d2b0"}
_NOTE = (
    "Change a shaded cell, and the costs, the estimate and the business case follow. The design stays as it is, and so "
    "do the shares of the communities, phases and areas: for a design that suits new prices, put them in config.toml "
    "and run again."
)


def workbook_bytes(design: Finished) -> bytes:
    """Write the workbook."""
    prices = Prices()
    costs = cost_tables(design, prices)
    tables = [*costs.values(), community_table(design), *route_tables(design, prices), cut_table(design)]
    optional = (ring_table, wavelength_table, crossing_table, area_table)
    tables += [table for make in optional if (table := make(design)).rows]
    if "phases" in design.summary():
        tables.append(phase_table(design))
    currency = design.config.costs.currency
    file = BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        # A fixed date gives the same bytes for the same design.
        book.set_properties({"title": "Bill of materials", "created": datetime(2000, 1, 1, tzinfo=UTC)})
        business = write_front(Sheet(book, "Summary", currency), design, costs, prices)
        _write_prices(Sheet(book, SHEET, currency), prices)
        for table in (*business, *tables):
            Sheet(book, table.title, currency).table(table)
    return file.getvalue()


def _write_prices(sheet: Sheet, prices: Prices) -> None:
    sheet.page.set_portrait()
    sheet.page.set_column(0, 0, 44)
    sheet.page.set_column(1, 2, 26)
    sheet.note(0, _NOTE, 90, font_color="#555555")
    sheet.header(FIRST_ROW - 1, ["Item", "Unit", "Price"], [False, False, True])
    for row, price in enumerate(prices.rows, FIRST_ROW):
        sheet.put(row, 0, price.item)
        sheet.put(row, 1, price.unit)
        sheet.put(row, 2, price.value, num_format=price.number_format, **_EDITABLE)
