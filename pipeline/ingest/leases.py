"""Reads the fibre that can be leased, with the terms of each line."""

from pathlib import Path

import numpy as np

from ...solvers.common.kernel import Floats
from ..config import Config
from ..model.inputs import PricedLines
from ..model.kinds import Kind, Kinds, traits_of
from ..model.lines import Lines
from ..support.errors import InputError, counted
from ..support.report import Report
from .existing import read_fibre
from .prices import column_numbers, find_column


def read_leases(path: Path, config: Config, report: Report) -> PricedLines:
    """Read the lines, each with its price and its strands or else the config's."""
    lines = read_fibre(path, config.existing.layer, config.existing.crs, report)
    terms = Kinds(config)[Kind.LEASE]
    prices = _term(lines, "lease_per_m", terms.cost_per_m, path, report)
    strands = _term(lines, "strands", terms.capacity, path, report)
    if len(fractional := np.flatnonzero(strands % 1)):
        raise InputError(f"{path}, feature {fractional[0] + 1}: strands must be a whole number. Correct it.")
    return PricedLines(path.name, lines, traits_of(Kind.LEASE, prices, strands))


def _term(lines: Lines, name: str, default: float, path: Path, report: Report) -> Floats:
    column = find_column(lines.features, name)
    own = np.full(len(lines.features), np.nan)
    if column is not None:
        own = column_numbers(column, str(path), whole=name == "strands")
    if missing := int(np.isnan(own).sum()):
        report.warn(f"{counted(missing, 'line')} of fibre without {name} took existing.{name} = {default:g}.")
    return np.nan_to_num(own, nan=default)
