"""The tables of the bill of materials."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from math import fsum
from typing import TYPE_CHECKING, Any, NamedTuple

import geopandas as gpd

from .values import Row, heading, properties_of, rows_of

if TYPE_CHECKING:
    from .design import Design

MONEY, KM, COUNT, DEGREES, PLAIN = '"$"#,##0.00', "#,##0.000", "#,##0", "0.00000", "General"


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

    def total(self, key: str) -> float:
        return round(fsum(row.get(key) or 0 for row in self.rows), 2 if key.endswith("cost") else 6)


_COST = Column("Cost", MONEY, True)
_BY_LENGTH = {"km": Column("Length (km)", KM, True), "price": Column("Mean price per m", MONEY), "cost": _COST}
_POSITION = {"latitude": Column("Latitude", DEGREES), "longitude": Column("Longitude", DEGREES)}


def tables_of(design: "Design") -> dict[str, Table]:
    """By the part of the summary's cost that each adds up to, and then the communities."""
    names = dict(zip(design.communities["id"], design.communities["name"], strict=True))
    trench_columns = {"kind": Column("Kind"), "count": Column("Trenches", COUNT, True), **_BY_LENGTH}
    cable_columns = {"cable_type": Column("Cable type"), "count": Column("Cables", COUNT, True), **_BY_LENGTH}
    cables = sorted(rows_of(design.cables), key=lambda it: it["strands"])
    trenches = sorted(rows_of(design.trenches), key=lambda it: (it["kind"] != "road", it["kind"]))
    return {
        "trench": Table("Trench", trench_columns, _grouped(trenches, "kind")),
        "cable": Table("Cable", cable_columns, _grouped(cables, "cable_type")),
        "equipment": _equipment(design),
        "shelter": _shelters(design.shelters, names),
        "communities": _communities(design, names),
    }


def _grouped(rows: list[Row], key: str) -> list[Row]:
    groups, totals = defaultdict(list), []
    for row in rows:
        groups[row[key]].append(row)
    for name, group in groups.items():
        metres, cost = fsum(it["length_m"] for it in group), round(fsum(it["cost"] for it in group), 2)
        price = round(cost / metres, 4) if metres else None
        totals.append({key: name, "count": len(group), "km": round(metres / 1000, 6), "price": price, "cost": cost})
    return totals


def _equipment(design: "Design") -> Table:
    prices = {f"{it.incoming}>{it.outgoing}": it.cost for it in design.config.equipment}
    counts = Counter(item for listed in design.shelters["equipment"] for item in listed.split(";") if item)
    rows: list[Row] = []
    for item, count in sorted(counts.items()):
        incoming, outgoing = item.split(">")
        role, price = "Regenerates" if incoming == outgoing else "Converts", prices.get(item, 0)
        rows.append({"item": item, "role": role, "count": count, "price": price, "cost": round(count * price, 2)})
    # A shelter's equipment is rounded to a cent, and a saved config's prices may have been edited.
    if difference := round(fsum(design.shelters["equipment_cost"]) - fsum(it["cost"] for it in rows), 2):
        rows.append({"item": "Difference from the shelter schedule", "cost": difference})
    columns = {"item": Column("Equipment"), "role": Column("Role"), "count": Column("Units", COUNT, True)}
    return Table("Equipment", columns | {"price": Column("Unit price", MONEY), "cost": _COST}, rows)


def _shelters(layer: gpd.GeoDataFrame, names: dict[str, str]) -> Table:
    rows = _located(layer)
    for row in rows:
        row["community"], row["equipment"] = names.get(row["community"]), row["equipment"].replace(";", "; ")
        row["whole_cost"] = round(row["cost"] + row["equipment_cost"], 2)
    columns = {
        "id": Column("Shelter"),
        "community": Column("At community"),
        **_POSITION,
        "equipment": Column("Equipment"),
        "cost": Column("Shelter cost", MONEY, True),
        "equipment_cost": Column("Equipment cost", MONEY, True),
        "whole_cost": Column("Total cost", MONEY, True),
    }
    return Table("Shelters", columns | _others(layer, columns), rows, is_schedule=True)


def _communities(design: "Design", names: dict[str, str]) -> Table:
    rows, hub, longest = _located(design.communities), design.summary()["hub"], {}
    for route in design.routes:
        km = round(fsum(hop["length_m"] for hop in route["hops"]) / 1000, 3)
        for end in {route["from"], route["to"]} - {hub}:
            longest[end] = max(longest.get(end, 0), km)
    for row in rows:
        row["connected"] = "Hub" if row["id"] == hub else "Connected" if row["connected"] else "Not connected"
        row["route_km"], row["home"] = longest.get(row["id"]), names.get(row.get("home") or "")
    columns = {
        "id": Column("Community"),
        "name": Column("Name"),
        "connected": Column("Status"),
        "population": Column("Population", COUNT, True),
        "demand_gbps": Column("Demand (Gbps)", "#,##0.00", True),
        "route_km": Column("Longest route (km)", KM),
        "delay": Column("Delay"),
        **_POSITION,
    }
    last = {"reason": Column("Why not connected")}
    return Table("Communities", columns | _others(design.communities, columns | last) | last, rows, is_schedule=True)


def _located(layer: gpd.GeoDataFrame) -> list[Row]:
    return [
        row | ({"latitude": point.y, "longitude": point.x} if point else {})
        for row, point in zip(rows_of(layer), layer.geometry, strict=True)
    ]


def _others(layer: gpd.GeoDataFrame, shown: dict[str, Any]) -> dict[str, Column]:
    return {name: Column(heading(name)) for name in map(str, properties_of(layer)) if name not in shown}
