"""The lists that a grant asks for. That of the sections heads the route sheets."""

from collections import Counter
from collections.abc import Iterator
from math import fsum

from ...model.fittings import fittings_cost
from ..figures.crossings import crossings_of
from ..places import place_of
from ..quantities import bought_for, shelter_title, sites_of
from ..reasons import plain_reason
from ..values import Row, rows_of
from .blocks import FIGURES, TIGHT, Block, chapter, heading, table
from .subject import Subject, km, phase_of, position

_POSITION = "Latitude, longitude"


def list_chapter(subject: Subject) -> Iterator[Block]:
    yield from chapter("Communities, sites and equipment")
    lists = {
        "Communities": _communities,
        "Sites": _sites,
        "Equipment": _equipment,
        "Cables": _cables,
        "Rings": _rings,
        "Radio links": _radio,
        "Crossings": _crossings,
    }
    for title, make in lists.items():
        if listed := make(subject):
            yield from (heading(title), listed)


def _communities(subject: Subject) -> Block:
    def figure(town: Row, key: str, style: str) -> str:
        return "" if town.get(key) is None else format(town[key], style)

    rows = [
        [
            town["name"],
            _service(town),
            phase_of(town),
            figure(town, "population", ",.0f"),
            figure(town, "demand_gbps", ",.2f"),
            figure(town, "latency_ms", ".2f"),
            figure(town, "downtime_h", ",.1f"),
            subject.money(town["cost_share"]) if town["connected"] else "",
        ]
        for town in sorted(subject.towns, key=lambda town: (not town["connected"], town["name"].casefold()))
    ]
    summary = subject.summary
    served = f"{summary['communities']['connected']:,} served"
    rows.append(
        [served, "", "", f"{summary['people']['connected']:,.0f}", "", "", "", subject.money(summary["cost"]["total"])]
    )
    titles = ("People", "Gbps", "Latency,\u00a0ms", "Hours down", "Share of the total")
    return table({"Community": 1, "Service": 1.1, "Phase": TIGHT} | dict.fromkeys(titles, FIGURES), rows, [-1])


def _service(town: Row) -> str:
    if not town["connected"]:
        return f"None. {plain_reason(town['reason'] or 'No reason was recorded').cause}"
    role = "Hub" if town["hub"] else "Backbone" if town.get("backbone") else town["medium"].capitalize()
    return role + ", two routes" * bool(town["protected"])


def _sites(subject: Subject) -> Block:
    """List the shelters, and the communities that hold ports without one."""
    design = subject.design
    rows = []
    for site, point in sites_of(design):
        is_shelter = "name" not in site
        at = subject.names.get(site["community"]) if is_shelter else site["name"]
        where = at or subject.sections.bearing(place_of(point))
        held = ", ".join(
            f"{count}\u00a0\u00d7\u00a0{own.name}" for own, count in sorted(bought_for(site, subject.config).items())
        )
        cost = site.get("cost", 0) + site.get("equipment_cost", 0) + fittings_cost(site)
        kind = shelter_title(site) if is_shelter else "No shelter"
        rows.append([site["id"], where, position(point), kind, held, phase_of(site), subject.money(cost)])
    costs = subject.summary["cost"]
    rows.append(["", "All sites", "", "", "", "", subject.money(costs["shelter"] + costs["equipment"])])
    headings = {
        "Site": TIGHT,
        "Where": 1,
        _POSITION: FIGURES,
        "Kind": 0.6,
        "Equipment": 1.3,
        "Phase": TIGHT,
        "Cost": FIGURES,
    }
    return table(headings, rows, [-1])


def _equipment(subject: Subject) -> Block | None:
    bought = sum((bought_for(site, subject.config) for site, _ in sites_of(subject.design)), Counter())
    rows = [
        [own.name, own.role, f"{count:,}", subject.money(own.price), subject.money(count * own.price)]
        for own, count in sorted(bought.items())
    ]
    total = ["All equipment", "", f"{bought.total():,}", "", subject.money(subject.summary["cost"]["equipment"])]
    headings = {"Item": 1, "Role": 1, "Units": FIGURES, "Unit price": FIGURES, "Cost": FIGURES}
    return table(headings, [*rows, total], [-1]) if rows else None


def _cables(subject: Subject) -> Block | None:
    cables = subject.design.cables
    slack = 1 + subject.config.estimate.slack
    groups = [*((own["cable_type"].iloc[0], own) for _, own in cables.groupby("strands")), ("All cables", cables)]
    rows = [
        [name, km(metres := fsum(own["length_m"])), km(slack * metres), subject.money(fsum(own["cost"]))]
        for name, own in groups
    ]
    return (
        table({"Cable": 1, "km": FIGURES, "km with slack": FIGURES, "Cost without slack": FIGURES}, rows, [-1])
        if len(cables)
        else None
    )


def _rings(subject: Subject) -> Block | None:
    rows = [
        [
            ring["id"],
            ring["name"],
            km(ring["length_m"], 1),
            ", ".join(subject.names[town] for town in ring["communities"].split(";") if town),
        ]
        for ring in rows_of(subject.design.rings)
    ]
    return table({"Ring": TIGHT, "Name": 1, "km": FIGURES, "Communities, in order": 2}, rows) if rows else None


def _radio(subject: Subject) -> Block | None:
    rows = [
        [
            link["id"],
            ", ".join(subject.names[town] for town in link["communities"].split(";")),
            subject.names[link["to"]],
            "Not checked" if link["clearance_m"] is None else f"Clear by {link['clearance_m']:,.1f}\u00a0m",
            phase_of(link),
            km(link["length_m"]),
            subject.money(link["cost"]),
        ]
        for link in rows_of(subject.design.radio)
    ]
    total = ["", "All links", "", "", "", "", subject.money(subject.summary["cost"]["radio"])]
    headings = {
        "Link": TIGHT,
        "Serves": 1,
        "From": 1,
        "Line of sight": TIGHT,
        "Phase": TIGHT,
        "km": FIGURES,
        "Cost": FIGURES,
    }
    return table(headings, [*rows, total], [-1]) if rows else None


def _crossings(subject: Subject) -> Block | None:
    crossings = sorted(crossings_of(subject.design), key=lambda own: (own.name, own.section))
    rows = [[own.name, own.section, own.trench, position((own.longitude, own.latitude))] for own in crossings]
    return table({"Of": 1, "Section": 1, "Trench": TIGHT, _POSITION: FIGURES}, rows) if rows else None
