"""What is bought for a trench or a site, and at which prices: for the workbook and the report alike."""

from collections import Counter
from typing import NamedTuple

from ..config import Config
from ..model.finished import Finished
from ..model.fittings import FITTINGS, MULTIPLEXERS, PORTS, counts_in, fittings_cost
from .values import Row, rows_of

TRENCH_TITLES = {
    "road": "Trench along a road",
    "drop": "Trench off the road, to a community",
    "gap": "Trench off the road, across a gap",
    "water": "Trench under water",
    "lease": "Leased fibre",
}


class Article(NamedTuple):
    name: str
    role: str
    listed_as: str  # among the prices
    unit: str
    price: float


def trench_rates(trench: Row) -> list[tuple[float, float]]:
    """List the metres of a trench at each price."""
    if not trench["rates"]:
        return [(trench["length_m"], trench["cost"] / trench["length_m"] if trench["length_m"] else 0)]
    parts = (part.split("@") for part in trench["rates"].split(";"))
    return [(float(metres), float(price)) for metres, price in parts]


def bought_for(site: Row, config: Config) -> Counter[Article]:
    """Count the equipment and the fittings of a shelter or a community that are not paid for already."""
    unit_price = {f"{unit.incoming}>{unit.outgoing}": unit.cost for unit in config.equipment}
    bought = Counter()
    held, paid = ((site.get(key) or "").split(";") for key in ("equipment", "paid_equipment"))
    for item in (item for item in held if item and item not in paid):
        role = "Regenerates" if len(set(item.split(">"))) == 1 else "Converts"
        bought[Article(item, role, f"Equipment, {item}", "unit", unit_price.get(item, 0))] += 1
    for fitting in FITTINGS:
        noun = fitting.noun
        for name, count in (counts_in(site.get(fitting.column)) - counts_in(site.get(fitting.paid))).items():
            price = fitting.prices(config).get(name, 0)
            bought[Article(f"{name} {noun}", fitting.role, f"{noun.capitalize()}, {name}", noun, price)] += count
    return bought


def shelter_title(shelter: Row) -> str:
    """Name the kind of a shelter, by which it has its price."""
    return (
        "Shelter that exists" if shelter.get("existing") else "Shelter" + " without power" * bool(shelter.get("remote"))
    )


def sites_of(design: Finished) -> list[tuple[Row, list[float]]]:
    """List the shelters, and the communities that hold fittings without one, each with its point."""
    fitted = [column for own in (PORTS, MULTIPLEXERS) for column in (own.column, own.paid, own.cost)]
    towns = design.communities.filter(["id", "name", "phase", *fitted, "geometry"])
    sites = [pair for layer in (design.shelters, towns) for pair in zip(rows_of(layer), layer.geometry, strict=True)]
    return [(site, [*point.coords[0]]) for site, point in sites if "name" not in site or fittings_cost(site)]
