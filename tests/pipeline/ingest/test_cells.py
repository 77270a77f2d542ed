import datetime

import numpy as np
import pandas as pd
import pytest

from fibreplan.pipeline.ingest.tables.cells import angles, flags, numbers
from fibreplan.pipeline.ingest.tables.table import Table
from fibreplan.pipeline.support.errors import InputError


def column_of(*cells):
    table = Table(pd.DataFrame({"value": cells}, dtype=object), "list.csv")
    return table, table.cells["value"]


@pytest.mark.parametrize(
    ("cells", "file_mark", "whole", "expected"),
    [
        (["1,234", "1 234", "1\u00a0234", "1'234", "1,234.0", '="1234"', "1.234E3"], ".", True, 1234),
        (["1.234", "1.234,0"], ",", True, 1234),
        (["1.234"], None, True, 1234),
        (["1,234,567", "12,34,567"], None, True, 1234567),
        (["1.234"], ".", False, 1.234),
        (["1,234"], ",", False, 1.234),
        ([",5", "0,500"], None, False, 0.5),
        (["", "n/a", "-", None, np.nan, pd.NA], None, False, np.nan),
    ],
)
def test_numbers(cells, file_mark, whole, expected):
    np.testing.assert_array_equal(numbers(*column_of(*cells), file_mark, whole=whole), [expected] * len(cells))


@pytest.mark.parametrize(
    ("cell", "file_mark", "whole", "cause"),
    [
        ("1.234", ".", True, "thousands or decimals"),
        ("1,234", ",", True, "thousands or decimals"),
        ("1.234", None, False, "thousands or decimals"),
        ("1,234", None, False, "thousands or decimals"),
        (True, None, False, "not a number"),
        (datetime.datetime(2024, 5, 1), None, False, "is a date"),
        *[(text, ".", False, "not a number") for text in ("5k", "1-5", "1.5.24", "=A1*2", "#REF!", "inf", "1_000")],
        ("-1", None, False, "from 0 up"),
    ],
)
def test_a_doubtful_number_is_refused(cell, file_mark, whole, cause):
    with pytest.raises(InputError, match=f"(?s)list.csv.*row 0.*{cause}"):
        numbers(*column_of(cell), file_mark, whole=whole)


@pytest.mark.parametrize(
    "cell", ["53.51", "53,51", "53°30'36\"N", "N 53 30 36", "53:30:36", "53° 30.6\u2032 N", "53d30m36s", "53.51°"]
)
def test_angles(cell):
    assert angles(*column_of(cell), "NS") == pytest.approx([53.51])


def test_the_sign_of_an_angle_under_a_degree_is_kept():
    assert angles(*column_of("-0°30'", "0 30 S", "\u22120.5"), "NS").tolist() == [-0.5] * 3


@pytest.mark.parametrize("cell", ["53 61", "53.5 30", "53.123.456", "-53 N", "53 W", "53.5, -113.5", True])
def test_a_doubtful_angle_is_refused(cell):
    with pytest.raises(InputError, match="row 0"):
        angles(*column_of(cell), "NS")


def test_flags():
    assert flags(*column_of("Yes", True, 1.0, "x", "no", 0, "")).tolist() == [True] * 4 + [False] * 3
    with pytest.raises(InputError, match="yes or no"):
        flags(*column_of("maybe"))
