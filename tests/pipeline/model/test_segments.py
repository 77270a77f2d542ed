import numpy as np
import pytest
import shapely

from fibreplan.pipeline.model.kinds import TRAITS
from fibreplan.pipeline.model.segments import Segments
from fibreplan.pipeline.support.geodesy import flatten

CENTRE = (10.0, 50.0)


def changed_at_random(segments, random):
    """Clear a patch, cut some segments, move some ends and add some lines, as edits do."""
    patch = segments.lonlat[random.integers(len(segments.lonlat))]
    segments = segments.only(np.hypot(*(segments.lines.mean(axis=1) - patch).T) > random.uniform(0, 0.02))
    segments = segments.cut_at(random.choice(len(segments.ends), 5, replace=False), random.random(5))
    segments = segments.with_vertices_merged(segments.ends[random.integers(len(segments.ends), size=3)])
    segments, added = segments.with_vertices(patch + random.normal(0, 0.01, (4, 2)))
    return segments.with_segments(added.reshape(2, 2), np.zeros(2, TRAITS))


@pytest.mark.parametrize("seed", range(6))
def test_changed_segments_are_searched_as_if_one_by_one(seed):
    random = np.random.default_rng(seed)
    lonlat = (CENTRE + random.normal(0, 0.004, (600, 2)).cumsum(axis=0)).round(7)
    segments = Segments(lonlat, np.column_stack((np.arange(599), np.arange(1, 600))), np.zeros(599, TRAITS), CENTRE)
    for _ in range(8):
        points = lonlat[random.integers(600, size=60)] + random.normal(0, 0.003, (60, 2))
        lines = shapely.linestrings(flatten(segments.lonlat, CENTRE)[segments.ends])
        metres = shapely.distance(shapely.points(flatten(points, CENTRE))[:, None], lines)
        assert segments.nearest(points).metres == pytest.approx(metres.min(axis=1), abs=2)
        point, feet = segments.near(points, 300)
        is_found = np.zeros(metres.shape, bool)
        is_found[point, feet.segment] = True
        assert is_found[metres < 298].all() and not is_found[metres > 302].any()
        segments = changed_at_random(segments, random)
