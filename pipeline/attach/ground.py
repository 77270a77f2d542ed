"""The roads with the planner's lines put in, and with what the edits avoid taken out."""

from typing import NamedTuple

from ...solvers.common.kernel import Floats
from ..config import Config
from ..model.areas import Areas
from ..model.edits import Action
from ..model.inputs import CommunityInputs
from ..model.kinds import Kind, Kinds
from ..model.roads import Roads
from ..model.segments import Segments
from ..support.report import Report
from .closures import apply_closures
from .drawn import with_drawn_lines


class Ground(NamedTuple):
    segments: Segments
    anchors: Floats  # a point on each drawn line
    areas: Areas


def lay_ground(roads: Roads, inputs: CommunityInputs, config: Config, report: Report) -> Ground:
    """Roads that are held in memory keep the last ground, with its indexes, which most edits leave as it is."""
    kinds = Kinds(config)
    lines = inputs.decisions.lines
    avoided = [edit for edit in inputs.edits if edit.action == Action.AVOID]
    terms = config.design.match_m, config.design.site_spacing_m, [kinds[kind] for kind in Kind]
    key = (terms, [line._replace(lonlat=line.lonlat.tobytes()) for line in lines], avoided)
    last = roads.segments.remembered("ground", dict)
    if last.get("key") == key:
        for warning in last["warnings"]:
            report.warn(warning)
        return last["ground"]
    earlier = len(report.warnings)
    drawn, anchors = with_drawn_lines(roads.segments, lines, roads.areas, kinds, config, report)
    segments, areas = apply_closures(drawn, roads.areas, avoided, config.design.match_m, report)
    if segments is roads.segments:
        return Ground(segments, anchors, areas)
    ground = Ground(_without_points(segments), anchors, areas)
    last.update(key=key, ground=ground, warnings=report.warnings[earlier:])
    return ground


def _without_points(segments: Segments) -> Segments:
    """Close up the segments of no length that a cut right at a vertex leaves, as each would be a trench of its own."""
    points = segments.ends[segments.length_m == 0]
    return segments.with_vertices_merged(points) if len(points) else segments
