"""What a run prints at its end."""

from rich import box
from rich.table import Table

from ..export.headlines import business_lines, estimate_line, gain_title, headlines, proof_lines, risk_lines
from ..model.finished import Finished
from ..support.errors import counted
from ..support.money import money
from ..support.text import distance
from .terminal import console


def print_design(design: Finished) -> None:
    """Print who is served, what it costs, what is proven and what cuts would do."""
    out = console()
    out.print("", *headlines(design), sep="\n")
    out.print(_costs(design))
    if "phases" in design.summary():
        out.print(_phases(design))
    out.print(*proof_lines(design), *risk_lines(design), estimate_line(design), sep="\n")
    for line in (*business_lines(design), *_assumptions(design)):
        out.print(line)


def _costs(design: Finished) -> Table:
    summary = design.summary()
    cost = summary["cost"]
    currency = design.config.costs.currency
    lease = summary.get("lease", {"km": 0, "cost": 0})
    units = counted(sum(len(items.split(";")) for items in design.shelters["equipment"] if items), "unit")
    dishes = design.communities["medium"].dropna().tolist().count("satellite")
    rows = [
        ("Trenches", distance(1000 * (summary["trench_km"] - lease["km"])), cost["trench"] - lease["cost"], True),
        ("Leased fibre", distance(1000 * lease["km"]), lease["cost"], lease["km"]),
        ("Shelters", f"{summary['shelters']:,}", cost["shelter"], True),
        ("Cables", distance(sum(design.cables["length_m"])), cost["cable"], True),
        ("Equipment", units + ", and optics" * ("ports" in design.shelters), cost["equipment"], True),
        ("Radio", counted(len(design.radio), "link"), cost["radio"], len(design.radio)),
        ("Satellite", counted(dishes, "terminal"), cost["satellite"], dishes),
    ]
    table = Table(box=box.SIMPLE, show_footer=True)
    table.add_column("Item", "Total, before allowances")
    table.add_column("Quantity", justify="right")
    table.add_column("Cost", money(cost["total"], currency), justify="right")
    for item, quantity, amount, is_shown in rows:
        if is_shown:
            table.add_row(item, quantity, money(amount, currency))
    return table


def _phases(design: Finished) -> Table:
    summary = design.summary()
    table = Table(box=box.SIMPLE)
    for title in ("Phase", "Money", "Total", "Capital", "Communities", gain_title(design)):
        table.add_column(title, justify="right")
    for phase in summary["phases"]:
        amounts = (money(phase[key], design.config.costs.currency) for key in ("budget", "cost", "capital"))
        table.add_row(str(phase["phase"]), *amounts, f"{phase['communities']:,}", f"{phase['value']:,.0f}")
    return table


def _assumptions(design: Finished) -> list[str]:
    costs = design.config.costs
    keys = ["trench_per_m", "shelter", *["water_per_m"] * bool(design.summary()["water_km"])]
    assumed = [f"costs.{key}" for key in keys if getattr(costs, key) == type(costs).model_fields[key].default]
    return [f"Our planning assumptions stand in for {' and '.join(assumed)}: set your own."] if assumed else []
