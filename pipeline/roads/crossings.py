"""Where straight segments touch and cross. Here a segment is straight in longitude and latitude, as in GeoJSON."""

from collections.abc import Iterator

import numpy as np
import shapely

from ...solvers.common.kernel import Floats, Ints

_METRES_A_DEGREE = 111_200
_BATCH = 50_000  # segments a query, to bound memory


def close_pairs(lines: Floats, others: Floats, metres: float = 0.0) -> Iterator[tuple[Ints, Ints]]:
    """Batches of the pairs whose boxes come within `metres`. A line is two rows of longitude and latitude."""
    index = shapely.STRtree(np.asarray(shapely.linestrings(others)))
    for first in range(0, max(len(lines), 1), _BATCH):
        batch = lines[first : first + _BATCH]
        margin = metres / _scale(batch[:, 0])
        (west, south), (east, north) = (batch.min(axis=1) - margin).T, (batch.max(axis=1) + margin).T
        line, other = index.query(shapely.box(west, south, east, north))
        yield first + line, other


def foot_on(lines: Floats, points: Floats) -> tuple[Floats, Floats]:
    """The share of the way along each line that is nearest to its point, and roughly how many metres away."""
    scale = _scale(points)
    along, towards = (lines[:, 1] - lines[:, 0]) * scale, (points - lines[:, 0]) * scale
    share = ((along * towards).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-12)).clip(0, 1)
    return share, np.hypot(*(towards - share[:, None] * along).T)


def crossings(lines: Floats, others: Floats) -> tuple[Ints, Floats, Ints, Floats]:
    """Each line that meets one of the others between its own ends, the share along it, the other and its share."""
    found = []
    for line, other in close_pairs(lines, others):
        a, b = lines[line, 1] - lines[line, 0], others[other, 1] - others[other, 0]
        between = others[other, 0] - lines[line, 0]
        with np.errstate(divide="ignore", invalid="ignore"):  # parallel lines do not cross
            share, other_share = _cross(between, b) / _cross(a, b), _cross(between, a) / _cross(a, b)
        meets = (share > 0) & (share < 1) & (other_share >= -1e-9) & (other_share <= 1 + 1e-9)
        found.append((line[meets], share[meets], other[meets], other_share[meets]))
    line, share, other, other_share = (np.concatenate(column) for column in zip(*found, strict=True))
    return line, share, other, other_share


def _cross(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def _scale(lonlat: Floats) -> Floats:
    """Metres to a degree, eastwards and northwards."""
    eastwards = np.cos(np.radians(lonlat[:, 1])).clip(1e-3)
    return _METRES_A_DEGREE * np.column_stack((eastwards, np.ones(len(lonlat))))
