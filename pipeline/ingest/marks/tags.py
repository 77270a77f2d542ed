"""Tells roads from other lines by OpenStreetMap's tags, wherever a source has them."""

import re
from collections.abc import Collection

import numpy as np

from ...config.tables.roads import HIGHWAYS
from .attributes import Attributes, first_of
from .words import NEVER_ROADS, YES

_MINOR = (
    "service track footway path cycleway bridleway steps pedestrian corridor elevator platform busway bus_guideway "
    "raceway escape construction proposed planned abandoned disused razed rest_area services via_ferrata"
)
_CLASSES = {*HIGHWAYS, *_MINOR.split()}
_ONLY_IN_OSM = r"footway|cycleway|bridleway|living_street|[a-z]+_link"
_STAGES = {"proposed": "proposed", "planned": "proposed", "abandoned": "abandoned", "disused": "abandoned"}
_OTHER_KEYS = ("aerialway", "aeroway", "barrier", "boundary", "man_made", "natural", "power", "route")
_ID_COLUMNS = ("osm_id", "osmid", "@id")

# A way with one of these keys is a road, or else worth counting among the lines that were left out.
LINE_KEYS = ("highway", "waterway", "railway", "route", *(f"{stage}:highway" for stage in _STAGES))
TAGS = (*LINE_KEYS, *_STAGES, "ice_road", "winter_road", "seasonal", "surface", "access")
TAGS += ("bridge", "tunnel", "name", "ref")


def class_column(attributes: Attributes) -> str | None:
    """Find a column of OpenStreetMap's classes. Elsewhere "highway" may hold a number or a name."""
    for title in ("highway", "fclass", "class", "type"):
        values = attributes[title]
        known = values.count(lambda text, title=title: first_of(as_class(text, title)) in _CLASSES)
        unknown = values.count(lambda text: text and not re.fullmatch("|".join(NEVER_ROADS.values()), text)) - known
        is_telling = title in ("highway", "fclass") or values.matches(_ONLY_IN_OSM).any()
        if known > unknown and is_telling:
            return title
    return None


def as_class(text: str, title: str) -> str:
    """Undo Geofabrik's and Overture's spellings of a class."""
    return text if title == "highway" else "road" if text == "unknown" else re.sub(r"_grade\d$", "", text)


def kinds_by_class(attributes: Attributes, title: str, highways: Collection[str], *, is_osm: bool) -> np.ndarray:
    """Say what each line is if its class makes it no road, and else give "". A layer may have classes of its own."""

    def kind_of(text: str) -> str:
        classes = as_class(text, title).split(";")  # a simplified graph's edge may be of several
        is_left_out = set(classes).isdisjoint(highways) and (is_osm or classes[0] in _CLASSES)
        return classes[0] if is_left_out else ""

    classes = attributes[title]
    kinds = classes.map(kind_of)
    is_open = classes.matches("")
    if is_open.any():
        labels = {f"{key}:highway": kind for key, kind in _STAGES.items()} | {key: key for key in NEVER_ROADS}
        labels |= {key: "other" if is_osm else key for key in _OTHER_KEYS} | dict.fromkeys(_ID_COLUMNS, "other")
        kinds[is_open & attributes["route"].matches("ferry")] = "ferry"
        for key, label in labels.items():
            kinds[is_open & (kinds == "") & ~attributes[key].matches("")] = label
        kinds[is_open & (kinds == "") & is_osm] = "other"
    return kinds


def kinds_by_tag(attributes: Attributes) -> np.ndarray:
    """Say what each line is if a tag makes it no road whatever its class, and else give ""."""
    kinds = np.full(len(attributes), "", object)
    is_no_railway = attributes["railway"].matches("")  # on a road along an old railway, the stage is the railway's
    for key, kind in _STAGES.items():
        kinds[attributes[key].matches(YES) & is_no_railway] = kind
    kinds[attributes["ice_road"].matches(YES) | attributes["winter_road"].matches(YES)] = "ice_road"
    kinds[attributes["surface"].matches("ice|snow") | attributes["seasonal"].matches("winter")] = "ice_road"
    kinds[attributes["route"].matches("ferry")] = "ferry"
    return kinds
