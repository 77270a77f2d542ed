"""Reads prices and other numbers from the attributes of lines and polygons."""

import numpy as np
import pandas as pd

from ...solvers.common.kernel import Floats
from ..config.tables.costs import CostSettings
from ..support.errors import InputError, some_of
from ..support.report import Report
from .tables.cells import numbers
from .tables.table import Table
from .tables.words import simplified, text_of


def trench_prices(features: pd.DataFrame, costs: CostSettings, source: str, report: Report) -> Floats:
    """Give each road's price for a metre of trench: its own, else that of its class, else the general one."""
    prices = np.full(len(features), float(costs.trench_per_m))
    if costs.trench_by_class:
        prices = _class_prices(_column(features, costs.class_column, "class_column", source), costs, report)
    if costs.trench_column:
        own = column_numbers(_column(features, costs.trench_column, "trench_column", source), source)
        prices = np.where(np.isnan(own), prices, own)
    return prices


def column_numbers(column: pd.Series, source: str, *, whole: bool = False) -> Floats:
    """Read the numbers in a layer's column, NaN where it is blank. The layer's index counts its features from 0."""
    codes, _ = pd.factorize(column, use_na_sentinel=False)
    distinct = column.iloc[np.unique(codes, return_index=True)[1]]
    distinct = distinct.set_axis(distinct.index + 1)
    return numbers(Table(distinct.to_frame(), source, "feature"), distinct, whole=whole, within=(0, 1e9))[codes]


def find_column(features: pd.DataFrame, name: str) -> pd.Series | None:
    """Find a column whatever its case and punctuation, also if cut to the ten letters that a Shapefile keeps."""
    spellings = {simplified(name), simplified(name[:10])}
    return next((column for title, column in features.items() if simplified(title) in spellings), None)


def _class_prices(classes: pd.Series, costs: CostSettings, report: Report) -> Floats:
    codes, distinct = pd.factorize(classes.astype(object))
    names = [text_of(name).casefold() for name in distinct]
    price_of = {name.strip().casefold(): price for name, price in costs.trench_by_class.items()}
    if unused := sorted(price_of.keys() - names):
        report.warn(
            f"costs.trench_by_class: no road is of class {some_of(unused)}. The roads have: {some_of(names, 12)}."
        )
    by_code = [price_of.get(name, costs.trench_per_m) for name in names]
    return np.array([*by_code, costs.trench_per_m], float)[codes]  # a road without a class has the code -1


def _column(features: pd.DataFrame, name: str, setting: str, source: str) -> pd.Series:
    column = find_column(features, name)
    if column is None or column.isna().all():
        others = some_of((title for title, values in features.items() if values.notna().any()), 20)
        raise InputError(
            f'{source}: no road has a value for "{name}". Correct costs.{setting}'
            + (f"; the roads have: {others}." if others else ".")
        )
    return column
