"""The workbook's first sheet: the costs, the estimate, and what the design achieves."""

from typing import Any, NamedTuple

from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from ...model.finished import Finished
from ..costs import costs_apart
from ..headlines import headlines, proof_lines, risk_lines
from ..values import title_of
from .business import BusinessSheets
from .estimate import CAPITAL, estimate_lines
from .prices import Prices
from .sheet import TOTAL, Sheet
from .table import COUNT, KM, MONEY, PERCENT, PLAIN, Formula, Table

_LETTERS_A_LINE = 90
_COSTS_ROW = 3


class _Line(NamedTuple):
    label: str
    cell: Any
    number_format: str = MONEY
    is_total: bool = False


def write_front(sheet: Sheet, design: Finished, tables: dict[str, Table], prices: Prices) -> list[Table]:
    """Write the sheet, and return those of the business case. `tables` is by the part of the cost."""
    summary = design.summary()
    sheet.page.hide_gridlines(2)
    sheet.page.set_portrait()
    sheet.page.set_column(0, 0, 48)
    sheet.page.set_column(1, 2, 24)
    sheet.page.set_row(0, 26)
    sheet.put(0, 0, "Bill of materials", bold=True, font_size=16)
    sheet.put(1, 0, title_of(design))
    total_row = _write_costs(sheet, costs_apart(summary), tables)
    row = total_row + 2
    estimate, cells = estimate_lines(design, tables, prices, xl_rowcol_to_cell(total_row, 1), row + 2)
    sections = {"Estimate": [_Line(label, cell, is_total=label == CAPITAL) for label, cell in estimate.items()]}
    business = BusinessSheets(design, prices, cells) if "business" in summary else None
    if business:
        sections["Business case"] = [_Line(label, *line) for label, line in business.headline().items()]
    for title, lines in (sections | _figures(design)).items():
        sheet.header(row, [title, "", ""], [False] * 3)
        for line in (line for line in lines if line.cell is not None):
            row += 1
            style = TOTAL if line.is_total else {}
            for column, cell in enumerate((line.label, line.cell, "with allowances" if line.is_total else None)):
                sheet.put(
                    row, column, cell, num_format=line.number_format, align="right" if column else "left", **style
                )
        row += 2
    sheet.header(row, ["Notes", "", ""], [False] * 3)
    credit = [f"Data: {summary['attribution']}"] if summary.get("attribution") else []
    warnings = [f"Warning: {warning}" for warning in summary.get("warnings", [])]
    for at, note in enumerate(
        [*headlines(design), *proof_lines(design), *risk_lines(design), *credit, *warnings], row + 1
    ):
        sheet.note(at, note, _LETTERS_A_LINE, font_color="#555555")
    return [business.cash_flow, business.by_community] if business else []


def _write_costs(sheet: Sheet, cost: dict[str, float], tables: dict[str, Table]) -> int:
    """Write each part of the cost, and return the row of the total."""
    last = _COSTS_ROW + len(tables) + 1
    whole = xl_rowcol_to_cell(last, 1)
    sheet.header(_COSTS_ROW, ["Item", "Cost", "Share"], [False, True, True])
    for row, (part, table) in enumerate(tables.items(), _COSTS_ROW + 1):
        share = Formula(f"IF({whole}=0,0,{xl_rowcol_to_cell(row, 1)}/{whole})", cost[part] / (cost["total"] or 1))
        sheet.put(row, 0, table.title)
        sheet.put(row, 1, Formula(table.total_cell("cost"), cost[part]), num_format=MONEY)
        sheet.put(row, 2, share, num_format=PERCENT)
    sheet.put(last, 0, "Total", **TOTAL)
    sheet.put(
        last, 1, Formula(f"SUM({xl_range(_COSTS_ROW + 1, 1, last - 1, 1)})", cost["total"]), num_format=MONEY, **TOTAL
    )
    sheet.put(last, 2, "before allowances", align="right", **TOTAL)
    return last


def _figures(design: Finished) -> dict[str, list[_Line]]:
    summary = design.summary()
    config = design.config
    return {
        "Network, at the prices of the run": [
            _Line("Length (km)", summary["trench_km"], KM),
            _Line("Number of shelters", summary["shelters"], COUNT),
            _Line("Communities connected", summary["communities"]["connected"], COUNT),
            _Line("Communities not connected", summary["communities"]["unconnected"], COUNT),
            _Line("People served", summary["people"]["connected"] or None, COUNT),
            _Line("Present cost of outages", summary["risk"]["present_cost"] or None),
            _Line("Civil cost (trench and shelters)", summary["civil"]["cost"]),
            _Line("Proven lower bound on the civil cost", summary["civil"]["lower_bound"]),
            _Line("Certified gap", summary["civil"]["gap"], PERCENT),
            _Line("Proven lower bound on the total", summary["total"]["lower_bound"]),
            _Line("Gap on the total", summary["total"]["gap"], PERCENT),
        ],
        "Planning assumptions of the run": [
            _Line("Reach (km)", config.design.reach_km, PLAIN),
            _Line("Base price of trench per m", config.costs.trench_per_m),
            _Line("Price of a shelter", config.costs.shelter),
            _Line("Delay limit", config.loading.max_delay, PLAIN),
            _Line("Cuts a year in 1,000 km", config.risk.cuts_per_1000km_year, PLAIN),
            _Line("Hours to repair a cut", config.risk.repair_hours, PLAIN),
        ],
    }
