import numpy as np
import pandas as pd
import pytest

from fibreplan.pipeline.attach.coordinates import require_same_region
from fibreplan.pipeline.config import Config
from fibreplan.pipeline.ingest.communities import read_communities
from fibreplan.pipeline.plan import prepare_roads
from fibreplan.pipeline.support.errors import InputError
from fibreplan.pipeline.support.report import Report
from support.regions import roads_of


def warnings_for(line, lonlat):
    config = Config()
    report = Report()
    roads = prepare_roads(config, report, roads_of(line)).segments
    listed = read_communities(config, pd.DataFrame(lonlat, columns=["lon", "lat"]).assign(name="Town"), [], report)
    report.warnings.clear()
    require_same_region(roads, listed, roads.nearest(listed.lonlat).metres, 30_000, report)
    return report.warnings


@pytest.mark.parametrize(
    "line", [[(37, 0.5), (37, 1)], [(8.5, 8.6), (8.9, 9)], [(8.5, 8.6), (8.8, 8.7)]], ids=["kenya", "beside", "across"]
)
def test_swapped_coordinates_that_stay_in_range(line):
    towns = np.linspace(*line, 8) + 0.001
    assert warnings_for(line, towns) == []
    with pytest.raises(InputError, match="look swapped"):
        warnings_for(line, towns[:, ::-1])


def test_towns_scattered_about_the_diagonal_are_not_taken_for_swapped():
    random = np.random.default_rng(0)
    for count in [1, 2, 3, 5, 10, 50] * 5:
        assert warnings_for(random.uniform(8.5, 8.65, (6, 2)), random.uniform(8.5, 8.65, (count, 2))) == []


def test_west_written_as_positive():
    with pytest.raises(InputError, match="longitudes look to have the wrong sign"):
        warnings_for([(-114, 55), (-114, 56)], [(114, 55), (114, 56)])


def test_single_rows_are_pointed_out():
    swapped, signed = warnings_for([(37, 3), (37, 4)], [(37, 3), (37, 3.5), (37, 4), (3.2, 37), (37, -3.7)])
    assert "look swapped: Town (row 4)" in swapped and "south is negative): Town (row 5)" in signed


def test_another_region():
    with pytest.raises(InputError, match="no community is within 30 km"):
        warnings_for([(37, 1), (37, 2)], [(10, 50)])


def test_the_command_exits_2_for_a_swapped_list_in_kenya(fibreplan, tmp_path):
    roads_of([(37, 0.5), (37, 1)]).to_file(tmp_path / "roads.geojson")
    (tmp_path / "towns.csv").write_text("name,lat,lon\nA,37,0.5\nB,37,1\n")
    outcome = fibreplan("run", "--roads", "roads.geojson", "--communities", "towns.csv")
    assert outcome.status == 2 and "look swapped" in " ".join(outcome.err.split())
