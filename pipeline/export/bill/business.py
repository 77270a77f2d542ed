"""The cash flow of the network and of each community, as formulas on the estimate and the prices."""

from collections.abc import Mapping

import numpy as np

from ...model.finished import Finished
from ..figures.business import stakes_of
from ..figures.cash import Case
from ..figures.outlay import outlay_by_feature
from ..figures.usage import Usage
from ..values import Row, rows_of
from .prices import Prices
from .table import COUNT, MONEY, PERCENT, PLAIN, Column, Formula, Table

_SHARE = "0.0000%"
_NO_RATE = "None"
_NEVER = "Never"
_YEARLY = {
    "year": Column("Year"),
    **{key: Column(key.capitalize(), MONEY, True) for key in ("capital", "running", "revenue", "net")},
    "so_far": Column("Net so far", MONEY),
    "present": Column("Present value", MONEY, True),
}
_SHARES = {
    "of_capital": ("Share of the capital", "Share of the capital of phase"),
    "of_running": ("Share of the running costs", "Share of the running costs after phase"),
}
_OF_A_COMMUNITY = {
    "id": Column("Community"),
    "name": Column("Name"),
    "population": Column("Population", COUNT, True),
    "year": Column("Connected in year"),
    "revenue": Column("Full revenue a year", MONEY, True),
    "capital": Column("Capital", MONEY, True),
    "running": Column("Running costs a year", MONEY, True),
    "npv": Column("Present value", MONEY, True),
    "irr": Column("Rate of return", PERCENT),
    "payback_years": Column("Pays back in year"),
    "subsidy": Column("Subsidy", MONEY),
}


class BusinessSheets:
    """`cells` has the references to the estimate's capital and running costs, its life and its discount rate."""

    def __init__(self, design: Finished, prices: Prices, cells: Mapping[str, str]) -> None:
        self._design = design
        self._prices = prices
        self._cells = cells
        self._outlay = outlay_by_feature(design)
        self._case = Case.of(design, self._outlay)
        self._ramp = prices.of("Time to full take-up", "years", design.config.business.ramp_years, PLAIN).text
        years = range(len(self._case.years))
        net = {f"net_{year}": Column(f"Net in year {year}", MONEY, True) for year in years}
        shares = {
            f"{key}_{phase}": Column(f"{title} {phase + 1}" if design.config.budget.phases else plain, _SHARE)
            for phase in range(len(self._case.built))
            for key, (plain, title) in _SHARES.items()
        }
        towns = design.served
        self.cash_flow = Table("Cash flow", _YEARLY, [{} for _ in years])
        self.by_community = Table(
            "Business by community", _OF_A_COMMUNITY | shares | net, rows_of(towns), is_schedule=True
        )
        self._fill_cash_flow()
        self._fill_communities()

    def headline(self) -> dict[str, tuple[Formula, str]]:
        """Give the network's figures with their formats, by their labels."""
        business = self._design.summary()["business"]
        years, net, so_far = map(self.cash_flow.range_of, ("year", "net", "so_far"))
        npv = self.cash_flow.total_cell("present")
        is_cut_short = f"{self._cells['life']}>MAX({years})"
        return {
            "Revenue a year, at full take-up": (
                Formula(self.by_community.total_cell("revenue"), business["revenue_a_year"]),
                MONEY,
            ),
            "Present value": (Formula(f'IF({is_cut_short},"Run again for this life",{npv})', business["npv"]), MONEY),
            "Rate of return": (_rate_of_return(net, business["irr"]), PERCENT),
            "Pays back in year": (_payback(net, so_far, years, business["payback_years"]), PLAIN),
            "Subsidy needed": (Formula(f"MAX(0,-{npv})", business["subsidy"]), MONEY),
        }

    def _take_up(self, year: str, connected: str) -> str:
        return f"MAX(0,MIN(1,({year}-{connected})/MAX({self._ramp},1)))*({year}<={self._cells['life']})"

    def _fill_cash_flow(self) -> None:
        """Each phase keeps its share of the capital and of the running costs."""
        case = self._case
        cells = self._cells
        flows = case.flows()
        so_far = flows.net.cumsum()
        running = self._outlay.groupby("phase")["running"].sum()
        connected, revenue = map(self.by_community.range_of, ("year", "revenue"))
        earned = "+".join(
            f"SUMIF({connected},{built:g},{revenue})*{self._take_up('{year}', f'{built:g}')}" for built in case.built
        )
        for year, row in enumerate(self.cash_flow.rows):
            of_capital = float(flows.capital[year] / (flows.capital.sum() or 1))
            is_running = case.built[running.index.astype(int) - 1] < year
            of_running = float(running[is_running].sum() / (running.sum() or 1))
            texts = {
                "capital": (f"{of_capital!r}*{cells['capital']}", flows.capital),
                "running": (f"{of_running!r}*{cells['running']}*({{year}}<={cells['life']})", flows.running),
                "revenue": (earned, flows.revenue),
                "net": ("{revenue}-{running}-{capital}", flows.net),
                "so_far": (f"SUM({self.cash_flow.cell('net', 0)}:{{net}})", so_far),
                "present": (
                    f"{{net}}/(1+{cells['discount']})^{{year}}",
                    flows.net / (1 + case.rates.discount) ** case.years,
                ),
            }
            row |= {"year": year} | {key: Formula(text, float(own[year])) for key, (text, own) in texts.items()}

    def _fill_communities(self) -> None:
        case = self._case
        cells = self._cells
        stakes = stakes_of(self._design, Usage(self._design), self._outlay)
        net = stakes.flows(case).net
        whole = case.flows()
        all_running = self._outlay["running"].sum()
        last = len(case.built) - 1
        built = case.built.astype(int).tolist()
        capital = "+".join(
            f"{{of_capital_{phase}}}*{self.cash_flow.cell('capital', year)}" for phase, year in enumerate(built)
        )
        in_force = [*zip(case.last_phase(case.years), case.last_phase(case.years - 1), strict=True)]
        flows = f"{{net_0}}:{{net_{net.shape[1] - 1}}}"
        years = f"(COLUMN({flows})-COLUMN({{net_0}}))"
        so_far = f"MMULT({flows},--({self.cash_flow.range_of('year')}<={years}))"
        for number, row in enumerate(self.by_community.rows):
            for key in _SHARES:
                row |= {f"{key}_{phase}": share for phase, share in enumerate(getattr(stakes, key)[number].tolist())}
            row |= {
                "year": int(case.built[stakes.phase[number]]),
                "revenue": self._revenue(row),
                "capital": Formula(capital, float(stakes.of_capital[number] @ whole.capital[built])),
                "running": Formula(
                    f"{{of_running_{last}}}*{cells['running']}", row[f"of_running_{last}"] * all_running
                ),
                "npv": Formula(f"SUMPRODUCT({flows}/(1+{cells['discount']})^{years})", row["npv"]),
                "irr": _rate_of_return(flows, row["irr"]),
                "payback_years": _payback(flows, so_far, years, row["payback_years"]),
                "subsidy": Formula("MAX(0,-{npv})", row["subsidy"]),
            }
            for year, amount in enumerate(np.ravel(net[number]).tolist()):
                borne = (
                    f"-{{of_{key}_{phase}}}*{self.cash_flow.cell(key, year)}"
                    for key, phase in zip(("capital", "running"), in_force[year], strict=True)
                )
                earned = f"{{revenue}}*{self._take_up(str(year), '{year}')}"
                row[f"net_{year}"] = Formula(earned + "".join(borne), amount)

    def _revenue(self, town: Row) -> Formula | float:
        """Follow the price for a person, unless the community has a revenue of its own."""
        rate = self._design.config.business.revenue_per_person
        if not rate or town["revenue_a_year"] != round(rate * (town["population"] or 0), 2):
            return town["revenue_a_year"]
        price = self._prices.of("Revenue", "person a year", rate)
        return Formula(f"{{population}}*{price.text}", town["revenue_a_year"])


def _rate_of_return(flows: str, rate: float | None) -> Formula:
    """A spreadsheet finds a high rate only from a guess that is near it."""
    return Formula(
        f'IFERROR(IRR({flows},{rate or 0.1}),IFERROR(IRR({flows}),"{_NO_RATE}"))', _NO_RATE if rate is None else rate
    )


def _payback(flows: str, so_far: str, years: str, year: int | None) -> Formula:
    text = f'IF(SUM({flows})<0,"{_NEVER}",SUMPRODUCT(MAX(({so_far}<0)*({years}+1))))'
    return Formula(text, _NEVER if year is None else year)
