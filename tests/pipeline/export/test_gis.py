import sqlite3
from contextlib import closing
from dataclasses import replace
from xml.etree import ElementTree

import pyogrio
import pytest
import shapely

from fibreplan.pipeline import InputError
from fibreplan.pipeline.export.records import layers_of
from fibreplan.pipeline.export.values import rows_of

pytestmark = pytest.mark.filterwarnings("error")  # GDAL only warns when it cuts a name or a value


def test_the_geopackage_holds_every_layer_and_property(design, hand_over):
    path = hand_over(design) / "design.gpkg"
    for name, layer in layers_of(design).items():
        assert rows_of(pyogrio.read_dataframe(path, layer=name)) == rows_of(layer)
        shape = pyogrio.read_info(path, layer=name)["geometry_type"]
        assert shape.endswith("LineString" if name in ("trenches", "cables") else "Point")


def test_each_feature_fits_one_rule_of_the_style_that_qgis_looks_up(design, hand_over):
    query = (
        "SELECT styleQML FROM layer_styles JOIN gpkg_geometry_columns ON table_name = f_table_name "
        "WHERE f_table_schema = '' AND f_geometry_column = column_name AND useAsDefault AND f_table_name = ?"
    )
    with closing(sqlite3.connect(hand_over(design) / "design.gpkg")) as file:
        for name, layer in layers_of(design).items():
            [(qml,)] = file.execute(query, [name])
            tests = [rule.get("filter") or "1" for rule in ElementTree.fromstring(qml).iter("rule")]
            fits = " + ".join(f"({test})" for test in tests if test != "ELSE")
            counts = [max(count, "ELSE" in tests) for (count,) in file.execute(f"SELECT {fits} FROM {name}")]
            assert counts == [1] * len(layer)


def test_shapefiles_hold_every_feature_and_column(design, hand_over):
    folder = hand_over(design, shapefiles=True) / "shapefiles"
    for name, layer in layers_of(design).items():
        read = pyogrio.read_dataframe(folder / f"{name}.shp")
        written = [
            [None if value == "" else value for value in row.values()] for row in rows_of(layer)
        ]  # empty is null there
        assert [list(row.values()) for row in rows_of(read)] == written
        assert read.shape == layer.shape


def test_text_too_long_for_a_shapefile_says_so(forked_design, hand_over):
    ids = ";".join(f"T{number}" for number in range(1000, 1100))
    name = "ᒪᐢᑲᐧᒌᐢ" * 30
    cables = forked_design.cables.assign(trenches=ids, long_column_a=1, long_column_b=2)
    design = replace(forked_design, cables=cables, communities=forked_design.communities.assign(name=name))
    folder = hand_over(design, shapefiles=True)
    for layer, column, whole in (("cables", "trenches", ids), ("communities", "name", name)):
        start, mark = pyogrio.read_dataframe(folder / f"shapefiles/{layer}.shp")[column][0].split("... ")
        assert whole.startswith(start) and mark == "(cut: see design.gpkg)"
        assert pyogrio.read_dataframe(folder / "design.gpkg", layer=layer)[column][0] == whole
    first = pyogrio.read_dataframe(folder / "shapefiles/cables.shp").iloc[0]
    assert ";... " in first["trenches"]
    assert (first["long_colum"], first["long_col_2"]) == (1, 2)


def test_the_output_crs_applies_to_both_formats(forked_design, hand_over):
    folder = hand_over(forked_design, crs="EPSG:3400", shapefiles=True)
    for path in ("design.gpkg", "shapefiles/trenches.shp"):
        read = pyogrio.read_dataframe(folder / path, layer="trenches")
        assert read.crs.to_epsg() == 3400
        assert read.length.sum() == pytest.approx(read["length_m"].sum(), rel=1e-3)


def test_a_line_is_cut_at_the_180th_meridian(designs, hand_over):
    degrees = pyogrio.read_dataframe(hand_over(designs["fiji"]) / "design.gpkg", layer="trenches")
    assert shapely.length(degrees.geometry.to_numpy()).sum() == pytest.approx(0.4123, abs=1e-3)
    grid = pyogrio.read_dataframe(hand_over(designs["fiji"], crs="EPSG:3460") / "design.gpkg", layer="trenches")
    assert grid.length.sum() == pytest.approx(grid["length_m"].sum(), rel=1e-3)


@pytest.mark.parametrize("crs", ["EPSG:99999", "albers please", "EPSG:4978", "EPSG:5703", "IAU_2015:49900"])
def test_a_crs_that_is_not_for_maps_is_refused_before_the_roads_are_read(fibreplan, tmp_path, crs):
    outcome = fibreplan("run", "--roads", "absent.gpkg", "--set", f"output.crs={crs}")
    assert outcome.status == 2 and f'output.crs = "{crs}"' in outcome.err
    assert not (tmp_path / "output").exists()


@pytest.mark.parametrize("crs", ["EPSG:27700", "+proj=ortho +lat_0=-55 +lon_0=66 +datum=WGS84"])
def test_a_crs_for_another_region_is_refused(forked_design, hand_over, crs):
    with pytest.raises(InputError, match="cannot hold the point at longitude -114"):
        hand_over(forked_design, crs=crs)
