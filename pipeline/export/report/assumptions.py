"""What a design rests on: its prices and rules, the warnings of its run, and its data."""

from collections.abc import Iterator
from operator import attrgetter
from typing import Any

from ...config import Config
from ...config.modern import modern_settings
from ..figures.cash import percent
from .blocks import FIGURES, TIGHT, Block, chapter, heading, note, paragraph, table
from .subject import Subject

_OURS = "Our default"
_MONEY, _SHARE, _PLAIN = "money", "share", "plain"
_SETTINGS = {
    "costs.trench_per_m": ("Trench, a metre", _MONEY),
    "costs.trench_by_class": ("Trench, a metre, by class of road", _MONEY),
    "costs.trench_column": ("The roads' column with their own prices", _PLAIN),
    "costs.off_road_factor": ("Factor on that, off the road", _PLAIN),
    "costs.surcharge_factor": ("Factor on that, in dear ground", _PLAIN),
    "costs.water_per_m": ("Cable route under water, a metre", _MONEY),
    "costs.shelter": ("Shelter", _MONEY),
    "costs.remote_shelter": ("Extra for a shelter without power", _MONEY),
    "existing.lease_per_m": ("Lease, a metre, for life", _MONEY),
    "existing.lease_per_m_year": ("Lease, a metre a year", _MONEY),
    "existing.strands": ("Strands of a lease that gives none", _PLAIN),
    "existing.access_cost": ("Joining leased fibre", _MONEY),
    "radio.cost": ("Radio link", _MONEY),
    "radio.max_km": ("Longest radio link, km", _PLAIN),
    "radio.gbps": ("Gbps of a radio link", _PLAIN),
    "radio.tower_m": ("Height of a mast, m", _PLAIN),
    "satellite.cost": ("Satellite terminal, for life", _MONEY),
    "satellite.cost_year": ("Satellite terminal, a year", _MONEY),
    "satellite.gbps": ("Gbps of a satellite terminal", _PLAIN),
    "estimate.slack": ("Cable slack", _SHARE),
    "estimate.joint_km": ("Cable between joints, km", _PLAIN),
    "estimate.joint_cost": ("Joint", _MONEY),
    "estimate.crossing_cost": ("Crossing", _MONEY),
    "estimate.engineering": ("Engineering", _SHARE),
    "estimate.contingency": ("Contingency", _SHARE),
    "estimate.upkeep": ("Upkeep a year, of what is owned", _SHARE),
    "estimate.life_years": ("Life, years", _PLAIN),
    "estimate.discount": ("Discount rate", _SHARE),
    "business.revenue_per_person": ("Revenue a year, a person", _MONEY),
    "business.ramp_years": ("Years to full take-up", _PLAIN),
    "budget.total": ("Budget", _MONEY),
    "budget.covers": ("What the budget limits", _PLAIN),
    "budget.value": ("What is gained the most of", _PLAIN),
    "budget.phase_years": ("Years between phases", _PLAIN),
    "demand.min_gbps": ("Least demand of a community, Gbps", _PLAIN),
    "demand.mbps_per_person": ("Demand of a person, Mbps", _PLAIN),
    "demand.between_hubs_gbps": ("Traffic between hubs, Gbps", _PLAIN),
    "design.reach_km": ("Longest run without a shelter, km", _PLAIN),
    "design.max_detour": ("Longest route, times the shortest way", _PLAIN),
    "communities.max_drop_km": ("Longest trench off the road, km", _PLAIN),
    "loading.max_delay": ("Most units of equipment delay", _PLAIN),
    "protection.min_population": ("Two routes for communities of at least", _PLAIN),
    "protection.extra_cost": ("Extra spent on uptime", _SHARE),
    "protection.max_ring_km": ("Longest ring, km", _PLAIN),
    "protection.separation_m": ("Trenches are one risk within, m", _PLAIN),
    "risk.cuts_per_1000km_year": ("Cuts a year in 1,000 km", _PLAIN),
    "risk.repair_hours": ("Hours to repair a cut", _PLAIN),
    "risk.outage_cost": ("An hour without service, a person", _MONEY),
}


def assumption_chapter(subject: Subject) -> Iterator[Block]:
    yield from chapter("Assumptions, warnings and sources")
    yield paragraph(
        f'What is marked "{_OURS}" is Fibreplan\'s own planning assumption, and not a figure for this region. Put your '
        "own in its place before you commit money."
    )
    yield _settings(subject)
    yield from (heading("Catalogue"), _catalogue(subject))
    yield heading("Warnings")
    yield from map(paragraph, subject.summary.get("warnings") or ["The run gave none."])
    yield heading("Sources")
    if credit := subject.summary.get("attribution"):
        yield paragraph(f"Data: {credit}.")
    files = [[key, path.name] for key, path in subject.config.input_paths().items() if path.name]
    if files:
        yield table({"Input": 1, "File": 2}, files)
    yield note(
        "The figures are those of the design's summary.json and layers, rounded. Its config.toml has every setting."
    )


def _settings(subject: Subject) -> Block:
    usual, modern = _supplied()
    began_modern = [own.name for own in subject.config.technologies] == [own.name for own in modern.technologies]
    rows = []
    for key, (title, style) in _SETTINGS.items():
        value, *ours = map(attrgetter(key), (subject.config, usual, modern if began_modern else usual))
        if value not in (None, {}) and _plays_a_part(subject, key):
            rows.append([title, key, _text(subject, value, style), _OURS * (value in ours)])
    return table({"Assumption": 1.3, "Setting": 1, "Value": 0.8, "Source": TIGHT}, rows)


def _plays_a_part(subject: Subject, key: str) -> bool:
    config = subject.config
    parts = {
        "existing": config.existing.source is not None,
        "existing.lease_per_m": config.existing.lease_per_m_year is None,
        "radio": config.radio.enabled,
        "satellite": config.satellite_price is not None,
        "satellite.cost": config.satellite.cost_year is None,
        "costs.surcharge_factor": config.costs.surcharge is not None,
        "costs.water_per_m": subject.summary["water_km"] > 0,
        "estimate.crossing_cost": config.output.crossings is not None,
        "budget": config.budget.limit is not None or subject.design.seeks_profit,
        "budget.covers": config.budget.limit is not None,
        "budget.phase_years": len(config.budget.phases) > 1,
        "protection.separation_m": any("backup" in route for route in subject.design.routes),
    }
    return parts.get(key, True) and parts.get(key.partition(".")[0], True)


def _text(subject: Subject, value: Any, style: str) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{name}: {_text(subject, own, style)}" for name, own in value.items())
    if isinstance(value, str):
        return value
    if style == _MONEY:
        return subject.money(value, 0 if value == round(value) else 2 if value == round(value, 2) else 4)
    return percent(value) if style == _SHARE else f"{value:,.12g}"


def _catalogue(subject: Subject) -> Block:
    ours = {price for own in _supplied() for price in _prices(own)}
    rows = [
        [item, _text(subject, price, _MONEY), _OURS * ((item, price) in ours)]
        for item, price in _prices(subject.config)
    ]
    return table({"Item": 1, "Price": FIGURES, "Source": TIGHT}, rows)


def _prices(config: Config) -> Iterator[tuple[str, float]]:
    yield from ((f"Cable, {cable.name}, a metre", cable.cost_per_m) for cable in config.cables)
    yield from ((f"Equipment, {unit.incoming} to {unit.outgoing}", unit.cost) for unit in config.equipment)
    for own in config.technologies:
        yield f"Port, {own.name}, of {own.gbps_per_strand:g} Gbps", own.port_cost
        if own.mux_cost:
            yield f"Multiplexer, {own.name}, of {own.wavelengths} wavelengths", own.mux_cost
        if own.amplifier_cost:
            yield f"Amplifier, {own.name}", own.amplifier_cost


def _supplied() -> tuple[Config, Config]:
    """Give the settings that we supply: the usual ones, and the modern catalogue's."""
    return Config(), Config.model_validate(modern_settings())
