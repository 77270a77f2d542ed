"""What the editor's page is told."""

from typing import Any

import folium
import geopandas as gpd
import numpy as np

from ...maps import draw_editor, packed_lines
from ...solvers.common.chains import merge_chains
from ..compare.differences import Differences
from ..export.layers.frame import lines_of
from ..export.map_data import map_data
from ..export.report import report_bytes
from ..model.kinds import Kind
from ..support.errors import InputError
from ..support.report import Quiet
from .change import describe_change
from .history import History
from .prices import prices_of
from .session import Session
from .ways import segments_within

_MOST_ROAD_SEGMENTS = 150_000


def editor_page(session: Session) -> folium.Map:
    """Draw the current design with the editor's tools."""
    history = session.history
    return draw_editor(map_data(session.with_backdrop(history.current.design)), _editor_data(session, history))


def page_update(session: Session) -> dict[str, Any]:
    """Gather all that changes from one revision to the next, which the backdrop does not."""
    history = session.history
    data = map_data(session.design(history.current.design))
    del data["roads"], data["water"]
    return data | {"editor": _editor_data(session, history)}


def status(session: Session) -> dict[str, Any]:
    """Give the revision, and how any command under way is going."""
    job = session.job
    progress = job and {
        "isSearch": job.stop.time_limit is not None,
        "doing": job.stage or job.report.doing,
        "best": job.report.best,
        "seconds": job.stop.seconds_spent(),
        "limit": job.stop.time_limit,
    }
    return {"revision": session.history.revision, "job": progress}


def comparison_page(session: Session, first: str, second: str) -> folium.Map:
    """Compare two versions by their names. An empty name is the current design."""
    history = session.history
    states = {"": history.current, **history.versions}
    if unknown := {first, second} - states.keys():
        raise InputError(f"No version is called {unknown.pop()}.")
    one, other = (session.with_backdrop(states[name].design) for name in (first, second))
    return Differences(one, other, (first or "the current design", second or "the current design")).map()


def current_report(session: Session, paper: str) -> bytes:
    """Set the report of the design as it is now, saved or not."""
    return report_bytes(session.with_backdrop(session.history.current.design), paper)


def roads_in(session: Session, bounds: list[float]) -> list[list[int]]:
    """Pack every road within west, south, east and north; or none, if they are too many to draw."""
    design = session.design(session.history.current.design)
    segments = session.region.roads(design.config, Quiet()).segments.without(Kind.LEASE)
    turn = 360 * round((bounds[0] - segments.centre[0]) / 360)
    near = segments_within(segments, np.subtract(bounds, (turn, 0, turn, 0)))
    if not 0 < len(near.ends) <= _MOST_ROAD_SEGMENTS:
        return []
    lines = lines_of(near.lonlat, merge_chains(len(near.lonlat), near.ends, near.ends[:1, 0]), 5)
    return packed_lines(gpd.GeoSeries(lines), bounds[0])


def _editor_data(session: Session, history: History) -> dict[str, Any]:
    state = history.current
    config = session.config(state)
    later = history.states[history.position + 1 :]
    title, earlier = history.latest or (None, 0)
    return {
        "revision": history.revision,
        "notice": history.notice,
        "folder": session.folder.name,
        "isSaved": state.is_same(history.saved),
        "undo": state.title if history.position else None,
        "redo": later[0].title if later else None,
        "steps": [{"note": step.note, "features": step.features} for step in state.steps],
        "versions": [{"name": name, "isCurrent": own.is_same(state)} for name, own in history.versions.items()],
        "prices": prices_of(config),
        "hasPairs": config.demand.pairs is not None,
        "protectsFrom": config.protection.min_population,
        "change": title and describe_change(title, session.design(earlier), session.design(state.design)),
    }
