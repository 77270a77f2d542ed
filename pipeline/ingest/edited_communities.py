"""Applies the edits that add, move, change and remove communities."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from ..config import Config
from ..model.communities import Sites
from ..model.edits import Action, Edit
from ..support.errors import InputError, some_of
from ..support.geodesy import metres_between, unwrapped
from ..support.report import Report
from .edits import OWN_HEADINGS
from .listing import MARKS, Listing, stated_columns
from .names import NameIndex
from .own_columns import of_one_type, own_columns
from .tables.cells import is_flag, is_yes
from .tables.table import Table
from .tables.words import simplified, text_of

_SAME_PLACE_M = 1.0


def edit_listing(listing: Listing, edits: list[Edit], config: Config, report: Report) -> Listing:
    """Apply the edits in order. A column that an edit leaves empty keeps its value."""
    edits = [edit for edit in edits if edit.action in (Action.COMMUNITY, Action.REMOVE)]
    if not edits:
        return listing
    sites = listing.sites
    stated = listing.stated.copy()
    own = listing.own.copy()
    unused = set()
    for edit in edits:
        row = row_meant(sites, edit)
        if edit.action == Action.REMOVE:
            stated.loc[row, "removed"] = 1.0
            continue
        sites = _with_site(sites, row, edit)
        table = _table_of(edit, config)
        changes, used = stated_columns(table, ".", report)
        stated.loc[row, "removed"] = 0.0
        for column, value in changes.iloc[0].dropna().items():
            stated.loc[row, column] = value
        headings = {simplified(heading): heading for heading in own.columns}
        own = own.reindex(stated.index)
        for title, cells in own_columns(table, used, ".").items():
            if heading := headings.get(simplified(title)):
                own.loc[row, heading] = cells[0]
            else:
                unused.add(f'"{title}"')
    if unused:
        report.warn(f"{edits[0].source}: did not use {some_of(sorted(unused))}, as the list has no such column.")
    columns = {title: of_one_type([None if pd.isna(cell) else cell for cell in own[title]]) for title in own}
    return Listing(sites, stated, pd.DataFrame(columns, stated.index, dtype=object))


def row_meant(sites: Sites, edit: Edit) -> int:
    """Find the community of an edit's name, or else the row that a new one gets. An id or a point tells namesakes."""
    index = NameIndex(sites)
    name = text_of(edit.columns["name"])
    rows = index.called(name)
    if not rows and (edit.action == Action.REMOVE or edit.shape is None):
        advice = index.suggestion(name) if edit.action == Action.REMOVE else "To add it, draw its point."
        raise InputError(f'{edit.label}: no community is called "{name}". {advice}')
    if len(rows) > 1:
        rows = [row for row in index.with_id(text_of(edit.columns.get("id"))) if row in rows] or rows
    if len(rows) < 2:
        return rows[0] if rows else len(sites)
    if edit.shape is None:
        raise InputError(f'{edit.label}: {len(rows)} communities are called "{name}". Draw a point at the one meant.')
    metres = metres_between(sites.lonlat[rows], shapely.get_coordinates(edit.shape).repeat(len(rows), axis=0))
    return rows[int(np.nan_to_num(metres, nan=np.inf).argmin())]


def demoted_rows(sites: Sites, edits: list[Edit]) -> set[int]:
    """Find the communities of which an edit says that they are no hub, whatever the config names."""
    return {
        row_meant(sites, edit)
        for edit in edits
        for title, cell in edit.columns.items()
        if edit.action == Action.COMMUNITY and simplified(title) == "hub" and is_flag(cell) and not is_yes(cell)
    }


def _with_site(sites: Sites, row: int, edit: Edit) -> Sites:
    point = unwrapped(shapely.get_coordinates(edit.shape), 0)
    if row == len(sites):
        place = f"{edit.place} of the edits"
        name = text_of(edit.columns["name"])
        return Sites(sites.source, [*sites.places, place], [*sites.names, name], np.vstack((sites.lonlat, point)))
    if not len(point) or metres_between(sites.lonlat[[row]], point)[0] <= _SAME_PLACE_M:
        return sites
    lonlat = sites.lonlat.copy()
    lonlat[row] = point
    return replace(sites, lonlat=lonlat)


def _table_of(edit: Edit, config: Config) -> Table:
    """Make a table of one row, in which both the list's headings and the usual ones have their meaning."""
    cells = {title: [cell] for title, cell in edit.columns.items() if title not in OWN_HEADINGS}
    titles = {simplified(title): title for title in cells}
    named = [*config.communities.columns.items(), *((mark, mark) for mark in MARKS)]
    roles = {role: titles[simplified(title)] for role, title in named if simplified(title) in titles}
    return Table(pd.DataFrame(cells, pd.Index([edit.place]), dtype=object), edit.source, "", roles=roles)
