"""The sheets of communities, rings, wavelengths, cuts and phases."""

from collections.abc import Collection

import geopandas as gpd

from ...model.finished import Finished
from ..headlines import gain_title
from ..layers.own_columns import OF_BUSINESS
from ..links import links_of
from ..values import Row, heading, names_of, properties_of, rows_of
from .table import COUNT, DECIMAL, DEGREES, KM, MONEY, PLAIN, Column, Table

POSITION = {"latitude": Column("Latitude", DEGREES), "longitude": Column("Longitude", DEGREES)}
_FORMATS = {
    **dict.fromkeys(("cost_to_add", "saving", "port_cost", "mux_cost"), MONEY),
    **dict.fromkeys(("people_cut", "communities_cut", "shared_m", "bridge_m", "tunnel_m"), COUNT),
    **dict.fromkeys(("detour", "downtime_h"), DECIMAL),
}
_WORST_CUTS = 20


def community_table(design: Finished) -> Table:
    """List the communities, with the user's own columns under their own headings."""
    names = names_of(design)
    own = {name: Column(title) for name, title in design.summary()["own_columns"].items()}
    rows = located(design.communities)
    for row in rows:
        row["connected"] = "Hub" if row["hub"] else "Connected" if row["connected"] else "Not connected"
        row["home"] = names.get(row.get("home") or "")
    columns = {
        "id": Column("Community"),
        "name": Column("Name"),
        "connected": Column("Status"),
        "population": Column("Population", COUNT, True),
        "demand_gbps": Column("Demand (Gbps)", DECIMAL, True),
        "route_km": Column("Longest route (km)", KM),
        "latency_ms": Column("Latency (ms)", DECIMAL),
        "delay": Column("Delay"),
        **POSITION,
        "cost_share": Column("Share of the cost", MONEY, True),
    }
    last = {"reason": Column("Why not connected")}
    unused = [] if design.communities["protected"].to_numpy().any() else ["protected", "shared_m"]
    unused += OF_BUSINESS if "business" in design.summary() else ()  # which have a sheet of their own
    others = other_columns(design.communities, [*columns, *last, *own, *unused, "hub"])
    return Table("Communities", columns | others | last | own, rows, is_schedule=True)


def ring_table(design: Finished) -> Table:
    """List the rings, each with its communities in order."""
    names = names_of(design)
    rows = rows_of(design.rings)
    for row in rows:
        row["km"] = row["length_m"] / 1000
        row["communities"] = "; ".join(names[town] for town in row["communities"].split(";") if town)
    columns = {"id": Column("Ring"), "name": Column("Name"), "km": Column("Length (km)", KM)}
    return Table("Rings", columns | {"communities": Column("Communities, in order")}, rows, is_schedule=True)


def wavelength_table(design: Finished) -> Table:
    """List the links of the technologies that have wavelengths or amplifiers."""
    names = names_of(design)
    names |= {
        row["id"]: f"{names[row['community']]} ({row['id']})" for row in rows_of(design.shelters) if row["community"]
    }
    rows = [
        {
            **{end: names.get(link.hop[end], link.hop[end]) for end in ("from", "to")},
            "technology": link.technology.name,
            "km": link.hop["length_m"] / 1000,
            **link.lit._asdict(),
            "amplifiers": "; ".join(link.hop.get("amplifiers", ())),
            **{key: link.hop.get(key) for key in ("loss_db", "osnr_db")},
        }
        for link in links_of(design)
        if link.technology.wavelengths > 1 or link.technology.amplified_km
    ]
    columns = {
        **{key: Column(heading(key)) for key in ("from", "to", "technology")},
        "km": Column("Length (km)", KM),
        "signals": Column("Wavelengths", COUNT, True),
        "strands": Column("Strands", COUNT),
        "amplifiers": Column("Amplified at"),
        "loss_db": Column("Worst span (dB)", DECIMAL),
        "osnr_db": Column("Signal to noise (dB)", DECIMAL),
    }
    return Table("Wavelengths", columns, rows, is_schedule=True)


def cut_table(design: Finished) -> Table:
    """List the trenches whose cut would lose the most."""
    cuts = design.trenches.query("communities_cut > 0")
    cuts = cuts.sort_values(["people_cut", "communities_cut", "length_m"], ascending=False, kind="stable")
    rows = rows_of(cuts.head(_WORST_CUTS))
    for row in rows:
        row["km"] = row["length_m"] / 1000
        row["hours"] = row["length_m"] * design.config.risk.hours_per_m
        row["person_hours"] = row["hours"] * row["people_cut"]
    columns = {
        "id": Column("Trench"),
        "section": Column("Section"),
        "km": Column("Length (km)", KM, True),
        "people_cut": Column("People lost", COUNT),
        "communities_cut": Column("Communities lost", COUNT),
        "hours": Column("Hours down a year", DECIMAL),
        "person_hours": Column("Person-hours a year", COUNT, True),
    }
    return Table("Worst cuts", columns | ({"roads": Column("Roads")} if "roads" in cuts else {}), rows)


def phase_table(design: Finished) -> Table:
    """Cost each phase, at the design's own prices."""
    summary = design.summary()
    parts = [part for part, cost in summary["cost"].items() if cost and part != "total"]
    rows = [phase | phase["parts"] for phase in summary["phases"]]
    columns = {
        "phase": Column("Phase"),
        "year": Column("Year"),
        "budget": Column("Money", MONEY, True),
        **{
            part: Column(heading(part) + " and leases" * (part == "trench" and "lease" in summary), MONEY, True)
            for part in parts
        },
        "cost": Column("Total, before allowances", MONEY, True),
        "capital": Column("Capital", MONEY, True),
        "trench_km": Column("Length (km)", KM, True),
        "communities": Column("Communities", COUNT, True),
        "value": Column(gain_title(design), COUNT, True),
    }
    return Table("Phases", columns, rows)


def located(layer: gpd.GeoDataFrame) -> list[Row]:
    """List a layer's points, each with its latitude and longitude."""
    return [
        row | ({"latitude": point.y, "longitude": point.x} if point else {})
        for row, point in zip(rows_of(layer), layer.geometry, strict=True)
    ]


def other_columns(layer: gpd.GeoDataFrame, shown: Collection[str]) -> dict[str, Column]:
    """Make a column for each of a layer's properties that has none yet."""
    names = (name for name in map(str, properties_of(layer)) if name not in shown)
    return {name: Column(heading(name), _FORMATS.get(name, PLAIN)) for name in names}
