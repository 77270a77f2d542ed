"""Tells roads from other lines by the words and codes of national road files and Natural Earth."""

import re

import numpy as np

from ..tables.words import words_of
from .attributes import Attributes, Values

YES = "yes|y|true|t|1|oui|ja|s[ií]|sim"
NEVER_ROADS = {
    "waterway": r"(river|stream|canal|drain|ditch|water|waterway|watercourse)s?",
    "railway": r"(rail|railway|railroad|light_rail|narrow_gauge|subway|tram|monorail|funicular)s?",
}
# Only headings that speak of the line itself: a bike_type or a crossing_type says what is beside or under a road.
_OF_THE_LINE = (
    "(road|roadway|rd|route|rte|hwy|highway|way|link|line|seg|segment|feature|feat|f|func|functional|element|"
    "transport|trans|carto|surface|surf|sub|network|net)*"
)
KIND_HEADINGS = (
    f"{_OF_THE_LINE}(type|typ|class|cla|cl|classification|kind|category|cat|function|use)(desc|name|text|en|e)?"
    "|featurecla|mtfcc|formofway|nature|tipo(via|tramo)?|clase|classe|typeveg|wegart|objektart"
)
_STATUS_HEADINGS = (
    f"{_OF_THE_LINE}(operational|construction|const|lifecycle|life)?(status|stat|stage)|lifecycle|existence"
    "|etat(de)?(l?objet)?|estado(fis|fisico)?|situacao(fisica)?|zustand"
)
_ON_FOOT = "foot|walk|walking|hiking|pedestrian|bike|bicycle|cycle|cycling|bridle|horse|shared use|multi ?use"
# Each is matched against the whole of a value, as words_of gives it. The codes are the United States' MTFCC.
_KINDS = {
    **{kind: f"{words.replace('_', ' ')}( line)?" for kind, words in NEVER_ROADS.items()},
    "ferry": r"(?!.*\b(ramp|access|terminal|approach))"
    r"(.* )?(ferry|ferries|ferryseg|traversier|bac|fahre|transbordador|balsa|\w*ferje|паром\w*)( .*)?|l4165",
    "ice_road": r"(road )?(winter|ice)|(.* )?(winter|ice) ?(road|route|trail|crossing|bridge|only)s?( .*)?"
    r"|(route d |chemin d )?hiver|route de glace|зимник",
    "path": rf"(({_ON_FOOT}|recreation|recreational) ?)?(path|pathway|trail)s?( .*)?|({_ON_FOOT}) ?(way|track)s?"
    r"|pedestrian|sidewalk|steps|stairs|stairway|sentier|escalier|piste cyclable|senda|sendero|carril bici|trilha"
    r"|fussweg|radweg|gangveg|sti|тропа|s17[12]0|s18[23]0",
}
_CODES = {"railway": r"r10\d\d", "waterway": r"h\d{4}", "other": r"[lp]\d{4}"}
_STAGES = {
    "proposed": "proposed|planned|projected|future|unbuilt|not built|unconstructed|en projet|planejad[ao]"
    "|proyectad[ao]|en proyecto|geplant|in planung",
    "construction": "under construction|en construction|en construccion|em construcao|im bau",
    "abandoned": "abandoned|disused|decommissioned|demolished|dismantled|vacated|abandonnee?|abandonad[ao]|stillgelegt",
}
_STREET_SUFFIX = "ave?|avenue|dr|drive|cres|crescent|blvd|boulevard|ct|court"


def kinds_by_word(attributes: Attributes) -> np.ndarray:
    """Say what each line is if a column of kinds or of stages makes it no road, and else give ""."""
    stages = {kind: f"(.* )?({words})( .*)?" for kind, words in _STAGES.items()}
    # A planner's folder of "proposed routes" is meant to be used.
    stages_of_roads = {kind: f"(?=.*(road|highway)){pattern}" for kind, pattern in stages.items()}
    kinds = np.full(len(attributes), "", object)
    for values in attributes.like(KIND_HEADINGS):
        if not values.matches(_STREET_SUFFIX).any():  # there a Trail may be a motorway
            _label(kinds, values, _KINDS | stages)
    for headings, patterns in (
        ("folder", _KINDS | stages_of_roads),
        ("mtfcc", _CODES),
        (_STATUS_HEADINGS, stages),
        ("(road)?surface|season|seasonal(ity)?", {"ice_road": _KINDS["ice_road"]}),
        ("waterway|railway|highway", NEVER_ROADS),
        ("(is)?ferry(yn|flag|ind)?", {"ferry": YES}),
        ("(is)?(ice|winter)(road|rd)(yn|flag|ind)?", {"ice_road": YES}),
    ):
        for values in attributes.like(headings):
            _label(kinds, values, patterns)
    return kinds


def _label(kinds: np.ndarray, values: Values, patterns: dict[str, str]) -> None:
    """Fill in the kinds that are still empty."""

    def kind_of(text: str) -> str:
        words = words_of(text)
        return next((kind for kind, pattern in patterns.items() if re.fullmatch(pattern, words)), "")

    np.copyto(kinds, values.map(kind_of), where=kinds == "")
