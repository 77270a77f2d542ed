"""The sheets that add up to the total cost."""

from collections import Counter, defaultdict
from math import fsum

from ...model.finished import Finished
from ...model.fittings import FITTINGS, fittings_cost
from ...support.errors import counted
from ..costs import costs_apart
from ..quantities import TRENCH_TITLES, bought_for, shelter_title, sites_of, trench_rates
from ..values import Row, names_of, rows_of
from .prices import Prices, times
from .schedules import POSITION, located, other_columns
from .table import COUNT, KM, MONEY, Column, Formula, Table

_COST = Column("Cost", MONEY, True)
_BY_LENGTH = {"km": Column("Length (km)", KM, True), "price": Column("Price per m", MONEY), "cost": _COST}
_BY_UNIT = {"count": Column("Units", COUNT, True), "price": Column("Unit price", MONEY), "cost": _COST}


def cost_tables(design: Finished, prices: Prices) -> dict[str, Table]:
    """Make a table for each part of the summary's cost. Leases, radio and satellite have one only if they are used."""
    tables = {
        "trench": _trench(design, prices, "trench"),
        "lease": _trench(design, prices, "lease"),
        "cable": _cable(design, prices),
        "equipment": _equipment(design, prices),
        "shelter": _shelters(design, prices),
        "radio": _radio(design, prices),
        "satellite": _satellite(design, prices),
    }
    return {part: table for part, table in tables.items() if table.rows or part not in ("lease", "radio", "satellite")}


def trench_cost(trench: Row, design: Finished, prices: Prices) -> Formula:
    """Price a trench by its metres at each price."""
    priced = ((metres, _trench_price(trench["kind"], price, design, prices)) for metres, price in trench_rates(trench))
    terms = [f"{metres!r}*{price.text}" for metres, price in priced]
    if trench.get("joins"):
        terms.append(f"{trench['joins']}*{_join_price(design, prices).text}")
    return Formula("+".join(terms), trench["cost"])


def _join_price(design: Finished, prices: Prices) -> Formula:
    return prices.of("Joining leased fibre", "place", design.config.existing.access_cost)


def joins_cost(design: Finished, prices: Prices) -> Formula | None:
    """Price all the places at which leases are joined, if any are paid for."""
    joins = sum(trench.get("joins", 0) for trench in rows_of(design.trenches))
    return times(_join_price(design, prices), joins, str(joins)) if joins else None


def _trench_price(kind: str, price: float, design: Finished, prices: Prices) -> Formula:
    if price and kind == "lease" and design.config.existing.lease_per_m_year is not None:
        return prices.by_the_year(TRENCH_TITLES[kind], "m", price, design.config.estimate)
    return prices.of(TRENCH_TITLES[kind] if price else f"{TRENCH_TITLES[kind]}, at no cost", "m", price)


def _trench(design: Finished, prices: Prices, part: str) -> Table:
    """Add up the trenches that are dug, or the leases."""
    lengths = defaultdict(list)
    for trench in (trench for trench in rows_of(design.trenches) if (trench["kind"] == "lease") == (part == "lease")):
        for metres, price in trench_rates(trench):
            lengths[trench["kind"], price].append(metres)
    rows = [
        {"kind": kind, **_by_length(lengths[kind, price], _trench_price(kind, price, design, prices))}
        for kind, price in sorted(lengths, key=lambda key: (list(TRENCH_TITLES).index(key[0]), key[1]))
    ]
    if part == "lease" and (joins := joins_cost(design, prices)):
        rows.append({"kind": f"lease, {counted(sum(design.trenches['joins']), 'join')}", "cost": joins})
    columns = {"kind": Column("Kind"), "count": Column("Trenches", COUNT, True), **_BY_LENGTH}
    title = "Leases" if part == "lease" else "Trench"
    return Table(title, columns, _adding_up(rows, "kind", costs_apart(design.summary())[part]))


def _cable(design: Finished, prices: Prices) -> Table:
    catalogue = {cable.name: cable.cost_per_m for cable in design.config.cables}
    lengths = defaultdict(list)
    for cable in sorted(rows_of(design.cables), key=lambda cable: cable["strands"]):
        lengths[cable["cable_type"]].append(cable["length_m"])
    rows = [
        {"cable_type": name, **_by_length(metres, prices.of(f"Cable, {name}", "m", catalogue.get(name, 0)))}
        for name, metres in lengths.items()
    ]
    columns = {"cable_type": Column("Cable type"), "count": Column("Cables", COUNT, True), **_BY_LENGTH}
    return Table("Cable", columns, _adding_up(rows, "cable_type", design.summary()["cost"]["cable"]))


def _by_length(metres: list[float], price: Formula) -> Row:
    km = round(fsum(metres) / 1000, 6)
    return {"count": len(metres), "km": km, "price": price, "cost": times(price, 1000 * km, "1000*{km}")}


def _by_unit(count: int, price: Formula) -> Row:
    return {"count": count, "price": price, "cost": times(price, count, "{count}")}


def _adding_up(rows: list[Row], key: str, total: float) -> list[Row]:
    """Add a row for any difference from the design, whose features are each rounded to a cent."""
    difference = round(total - fsum(row["cost"].value for row in rows), 2)
    return (
        [*rows, {key: "Rounding" if abs(difference) < 100 else "Difference from the design", "cost": difference}]
        if difference
        else rows
    )


def _new_equipment(site: Row, design: Finished, prices: Prices) -> Counter[tuple[str, str, Formula]]:
    """Count what is bought for a shelter or a community, by its name, its role and its price."""
    return Counter(
        {
            (item.name, item.role, prices.of(item.listed_as, item.unit, item.price)): count
            for item, count in bought_for(site, design.config).items()
        }
    )


def _equipment(design: Finished, prices: Prices) -> Table:
    bought = Counter()
    for site, _ in sites_of(design):
        bought += _new_equipment(site, design, prices)
    rows = [
        {"item": item, "role": role, **_by_unit(count, price)} for (item, role, price), count in sorted(bought.items())
    ]
    columns = {"item": Column("Equipment"), "role": Column("Role"), **_BY_UNIT}
    return Table("Equipment", columns, _adding_up(rows, "item", design.summary()["cost"]["equipment"]))


def _shelters(design: Finished, prices: Prices) -> Table:
    names = names_of(design)
    rows = located(design.shelters)
    for row in rows:
        bought = sorted(_new_equipment(row, design, prices).items())
        fitted = round(row["equipment_cost"] + fittings_cost(row), 2)
        row["whole_cost"] = Formula("{cost}+{equipment_cost}", round(row["cost"] + fitted, 2))
        row["cost"] = prices.of(shelter_title(row), "building", row["cost"])
        row["equipment_cost"] = Formula(
            "+".join(f"{count}*{price.text}" for (_, _, price), count in bought) or "0", fitted
        )
        row["community"] = names.get(row["community"])
        row["equipment"] = row["equipment"].replace(";", "; ")
        for column in (fitting.column for fitting in FITTINGS):
            row[column] = (row.get(column) or "").replace(";", "; ").replace("@", " x ")
    columns = {
        "id": Column("Shelter"),
        "community": Column("At community"),
        **POSITION,
        "equipment": Column("Equipment"),
        "cost": Column("Shelter cost", MONEY, True),
        "equipment_cost": Column("Equipment cost", MONEY, True),
        "whole_cost": Column("Total cost", MONEY, True),
    }
    others = other_columns(design.shelters, [*columns, *(fitting.cost for fitting in FITTINGS)])
    return Table("Shelters", columns | others, rows, is_schedule=True)


def _radio(design: Finished, prices: Prices) -> Table:
    names = names_of(design)
    rows = rows_of(design.radio)
    for row in rows:
        row |= {end: names[row[end]] for end in ("from", "to")}
        row["communities"] = "; ".join(names[town] for town in row["communities"].split(";"))
        row["sight"] = "Not checked" if row["clearance_m"] is None else "Clear"
        row["km"] = row["length_m"] / 1000
        row["cost"] = prices.of("Radio link", "link", row["cost"])
    columns = {"id": Column("Link"), "from": Column("From"), "to": Column("To"), "km": Column("Length (km)", KM, True)}
    columns |= {"sight": Column("Line of sight"), "cost": _COST}
    return Table(
        "Radio", columns | other_columns(design.radio, [*columns, "length_m", "profile"]), rows, is_schedule=True
    )


def _satellite(design: Finished, prices: Prices) -> Table:
    count = design.communities["medium"].dropna().tolist().count("satellite")
    rows = []
    if count:
        config = design.config
        if config.satellite.cost_year is None:
            price = prices.of("Satellite terminal", "whole life", config.satellite.cost or 0)
        else:
            price = prices.by_the_year("Satellite terminal", "terminal", config.satellite_price or 0, config.estimate)
        rows.append({"item": "Satellite terminal", **_by_unit(count, price)})
    return Table("Satellite", {"item": Column("Item"), **_BY_UNIT}, rows)
