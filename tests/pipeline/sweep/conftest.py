import csv
from pathlib import Path

import pytest

from support.regions import forked_region


@pytest.fixture
def sweep(fibreplan, tmp_path):
    """Runs a sweep of the forked region."""
    for layer, name in zip(forked_region(), ("roads.shp", "towns.geojson"), strict=True):
        layer.to_file(tmp_path / name)
    return lambda *arguments: fibreplan("sweep", "--roads", "roads.shp", "--communities", "towns.geojson", *arguments)


@pytest.fixture
def table():
    def read():
        with Path("output/comparison.csv").open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    return read
