"""The sheets that say where things are: sections, trenches, crossings and areas."""

from math import fsum

from ...model.finished import Finished
from ..figures.crossings import crossings_of
from ..sections import Sections
from ..topology import Topology
from .costs import trench_cost
from .prices import Prices
from .schedules import POSITION, other_columns
from .table import COUNT, KM, MONEY, Column, Formula, Table

_ENDS = {"from": Column("From"), "to": Column("To")}
_LENGTH = Column("Length (km)", KM, True)


def route_tables(design: Finished, prices: Prices) -> tuple[Table, Table]:
    """List the sections, and then the trenches of each in order, with their roads and what a cut would lose."""
    topology = Topology(design)
    sections = Sections(topology)
    columns = {
        "id": Column("Trench"),
        "section": Column("Section"),
        **_ENDS,
        "kind": Column("Kind"),
        "start_km": Column("Starts at (km)", KM),
        "km": _LENGTH,
        "cost": Column("Cost", MONEY, True),
    }
    hidden = ("length_m", "rates", "road_at", "bridge_at", "crossings")
    schedule = Table("Trench schedule", columns | other_columns(design.trenches, [*columns, *hidden]), [], True)
    section_rows = []
    for name, path in sections.as_saved():
        first = len(schedule.rows)
        start_m = 0.0
        for tip in path:
            trench = topology.trenches[tip.row]
            ends = dict(zip(_ENDS, map(sections.describe, topology.ends_of([tip])), strict=True))
            lengths = {"start_km": round(start_m / 1000, 6), "km": round(trench["length_m"] / 1000, 6)}
            schedule.rows.append(trench | ends | lengths | {"cost": trench_cost(trench, design, prices)})
            start_m += trench["length_m"]
        own = schedule.rows[first:]
        row = {"section": name, "from": own[0]["from"], "to": own[-1]["to"], "count": len(own)}
        section_rows.append(row | {"km": round(start_m / 1000, 6), "cost": fsum(one["cost"].value for one in own)})
    names, costs = map(schedule.range_of, ("section", "cost"))
    for row in section_rows:  # by name, so that the schedule can be sorted. SUMIF would take * and ? for wildcards
        row["cost"] = Formula(f"SUMPRODUCT(EXACT({names},{{section}})*{costs})", round(row["cost"], 2))
    columns = {"section": Column("Section"), **_ENDS, "count": Column("Trenches", COUNT, True), "km": _LENGTH}
    columns["cost"] = Column("Trenches and leases", MONEY, True)
    return Table("Sections", columns, section_rows, is_schedule=True), schedule


def crossing_table(design: Finished) -> Table:
    """List where trenches are dug across the lines of output.crossings."""
    columns = {"section": Column("Section"), "trench": Column("Trench"), "name": Column("Crosses"), **POSITION}
    return Table("Crossings", columns, [crossing._asdict() for crossing in crossings_of(design)], is_schedule=True)


def area_table(design: Finished) -> Table:
    """List the areas, at the design's own prices."""
    columns = {
        "area": Column("Area"),
        "trench_km": _LENGTH,
        "cost": Column("Total, before allowances", MONEY, True),
        "capital": Column("Capital", MONEY, True),
        "people": Column("People served", COUNT, True),
    }
    return Table("Areas", columns, design.summary().get("areas", []))
