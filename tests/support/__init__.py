"""Inputs and oracles that several tests share."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def shared_data(name):
    """A file of the benchmark data, which is not part of the repository."""
    path = Path(os.environ.get("FIBREPLAN_DATA", ROOT.parent / "shared" / "data"), name)
    if not path.exists():
        pytest.skip(f"{name} is not in the benchmark data folder")
    return path
