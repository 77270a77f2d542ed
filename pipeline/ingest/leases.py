"""Reads the fibre that can be leased, with the terms of each line."""

from pathlib import Path

import numpy as np

from ...solvers.common.kernel import Flags, Floats
from ..config import Config
from ..model.inputs import PricedLines
from ..model.kinds import Kind, traits_of
from ..model.lines import Lines
from ..support.errors import InputError, counted
from ..support.report import Report
from .gis.choose import read_layer
from .gis.reading import Reading
from .gis.vector import LINES, in_lonlat
from .lines import lines_of_layer
from .prices import column_numbers, find_column
from .service import DARK, FIBRE, IN_SERVICE, of_use
from .tables.words import simplified

_HEADINGS = {
    "strands": ("strands", "fibreCount", "fiberCount", "fibre_count", "fiber_count"),
    "lease_per_m": ("lease_per_m",),
    "lease_per_m_year": ("lease_per_m_year", "lease_year"),
}


def read_leases(path: Path, config: Config, report: Report) -> PricedLines:
    """Read the lines, each with its price and its strands or else the config's. One that is no use has no strands."""
    layer = read_layer(path, LINES, Reading(report, "existing", config.existing.layer))
    lines = lines_of_layer(in_lonlat(layer, config.existing.crs, str(path), "existing"), str(path), report)
    in_service = of_use(lines.features, (IN_SERVICE, FIBRE, DARK), path.name, "line", report)
    prices = _prices(lines, in_service, config, path, report)
    strands = _or_default(_own(lines, "strands", path), in_service, "strands", config.existing.strands, report)
    if len(fractional := np.flatnonzero(strands % 1)):
        raise InputError(f"{path}, feature {fractional[0] + 1}: strands must be a whole number. Correct it.")
    return PricedLines(path.name, lines, traits_of(Kind.LEASE, prices, strands * in_service))


def _prices(lines: Lines, in_service: Flags, config: Config, path: Path, report: Report) -> Floats:
    """Price a metre of each line over the network's life. The config says whether all are paid by the year."""
    worth = {"lease_per_m": 1.0, "lease_per_m_year": config.estimate.years_worth}
    name, other = worth if config.existing.lease_per_m_year is None else reversed(worth)
    own = _own(lines, name, path) * worth[name]
    others = _own(lines, other, path) * worth[other]
    if count := int((np.isnan(own) & np.isfinite(others) & in_service).sum()):
        paid = "at the start" if name == "lease_per_m" else "by the year"
        report.warn(
            f"{path.name} gives only {other} for {counted(count, 'line')}, which the estimate takes as paid {paid} "
            "for the same present value. existing.lease_per_m_year says in which way all leases are paid."
        )
    own = np.where(np.isnan(own), others, own)
    return _or_default(own / worth[name], in_service, name, getattr(config.existing, name), report) * worth[name]


def _own(lines: Lines, name: str, path: Path) -> Floats:
    """Read a term of each line, or NaN."""
    own = np.full(len(lines.features), np.nan)
    for heading in _HEADINGS[name]:
        column = find_column(lines.features, heading)
        # A Shapefile would cut both prices' headings to the same ten letters, and those mean the whole price.
        if column is not None and (heading != "lease_per_m_year" or simplified(column.name).endswith("year")):
            own = np.where(np.isnan(own), column_numbers(column, str(path), whole=name == "strands"), own)
    return own


def _or_default(own: Floats, in_service: Flags, name: str, default: float, report: Report) -> Floats:
    if missing := int((np.isnan(own) & in_service).sum()):
        report.warn(f"{counted(missing, 'line')} of fibre without {name} took existing.{name} = {default:g}.")
    return np.nan_to_num(own, nan=default)
