"""The table with which a run ends."""

import math
from typing import TYPE_CHECKING

from rich import box
from rich.table import Table

from ..support.errors import counted
from .terminal import console

if TYPE_CHECKING:
    from ..export.design import Design


def print_costs(design: "Design") -> None:
    summary, out = design.summary(), console()
    cost, served = summary["cost"], summary["communities"]
    units = sum(len(items.split(";")) for items in design.shelters["equipment"] if items)
    table = Table(box=box.SIMPLE, show_footer=True)
    table.add_column("Item", "Total")
    table.add_column("Quantity", justify="right")
    table.add_column("Cost", f"${cost['total']:,.0f}", justify="right")
    lease = summary.get("lease", {"km": 0, "cost": 0})
    for item, quantity, amount in (
        ("Trenches", f"{abs(summary['trench_km'] - lease['km']):,.1f} km", cost["trench"] - lease["cost"]),
        *([("Leased fibre", f"{lease['km']:,.1f} km", lease["cost"])] if lease["km"] else []),
        ("Shelters", f"{summary['shelters']:,}", cost["shelter"]),
        ("Cables", f"{design.cables['length_m'].sum() / 1000:,.1f} km", cost["cable"]),
        ("Equipment", counted(units, "unit"), cost["equipment"]),
    ):
        table.add_row(item, quantity, f"${amount:,.0f}")
    out.print(table)
    if (gap := summary["civil"]["gap"]) is not None:
        out.print(_proof(summary["civil"]["cost"], summary["civil"]["lower_bound"], gap))
    if "backbone" in design.communities:
        count = int(design.communities["backbone"].to_numpy().sum())
        out.print(f"The backbone has {counted(count, 'community', 'communities')}.")
    hub = design.communities.set_index("id").loc[summary["hub"], "name"]
    out.print(f"{served['connected']:,} of {sum(served.values()):,} communities are connected; the hub is {hub}.")
    if served["unconnected"]:
        out.print("communities.geojson gives the reason for each of the others.")
    defaults = type(design.config.costs)()
    if assumed := [
        f"costs.{key}"
        for key in ("trench_per_m", "shelter")
        if getattr(design.config.costs, key) == getattr(defaults, key)
    ]:
        out.print(f"Our planning assumptions stand in for {' and '.join(assumed)}: set your own.")


def _proof(cost: float, bound: float, gap: float) -> str:
    start = f"Trenches and shelters cost ${cost:,.0f}"
    if gap == 0:
        return f"{start}, which is optimal for the candidate shelter sites."
    if bound == 0:
        return f"{start}; no useful bound was found in the time."
    above = math.ceil(1000 * (cost / bound - 1)) / 10  # rounded up, since it is a guarantee
    return f"{start}, at most {above:g}% above optimal: no design on these sites costs under ${math.floor(bound):,}."
