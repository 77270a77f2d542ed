"""Finds the outlines that stand for a place which is already there as a point, or as another outline."""

from collections.abc import Sequence

import numpy as np
import shapely

from ...solvers.common.kernel import Ints
from .tables.words import words_of

_BESIDE_DEGREES = 0.02  # about 2 km: a village's point often lies just outside the outline of its houses


def originals_of(names: Sequence[Sequence[str]], shapes: np.ndarray) -> Ints:
    """Give, for each place, the index of the one that it doubles, or else its own. Shapes are in degrees.

    Each place may have several names. Points are never doubles.
    """
    original = np.arange(len(shapes))
    spellings = [set(filter(None, map(words_of, own))) for own in names]
    is_outline = shapely.get_dimensions(shapes) > 0
    index = shapely.STRtree(shapes)
    for outline in np.flatnonzero(is_outline):
        near = index.query(shapes[outline], "dwithin", _BESIDE_DEGREES)
        near = near[~is_outline[near] | ((near < outline) & (original[near] == near))]
        apart = shapely.distance(shapes[outline], shapes[near])
        for position in np.lexsort((near, apart, is_outline[near])):
            other = near[position]
            is_point_inside = apart[position] == 0 and not is_outline[other]
            is_namesake = bool(spellings[outline] & spellings[other]) and (
                apart[position] == 0 or not is_outline[other]
            )
            if is_namesake or (is_point_inside and _may_be_one(spellings[outline], spellings[other])):
                original[outline] = other
                break
    return original


def _may_be_one(names: set[str], others: set[str]) -> bool:
    """Tell whether one place has no name, or one within the other's, as Birch is within Village of Birch."""
    is_within = (f" {name} " in f" {other} " or f" {other} " in f" {name} " for name in names for other in others)
    return not names or not others or any(is_within)
