import gzip

import geopandas as gpd
import numpy as np
import openpyxl
import pytest
import shapely

from fibreplan.pipeline.config import read_config
from fibreplan.pipeline.ingest.communities import read_communities
from fibreplan.pipeline.ingest.tables.table import MOST_ROWS
from fibreplan.pipeline.support.errors import InputError
from fibreplan.pipeline.support.report import Report

HEADER = "name,lat,lon,population,demand_gbps"
BODY = "Légal,53.5,-113.25,1234,2.5\nAcme,54.75,-114.5,20000,\n"
CLEAN = f"{HEADER}\n{BODY}"
CELLS = [HEADER.split(","), ["Légal", 53.5, -113.25, 1234, 2.5], ["Acme", 54.75, -114.5, 20000]]


@pytest.fixture
def read(tmp_path):
    """Returns the communities and the warnings."""

    def run(content, name="list.csv", **settings):
        if content is not None:
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        report = Report()
        config = read_config({"communities": {"source": tmp_path / name, **settings}})
        return read_communities(config, None, [], report), "\n".join(report.warnings)

    return run


def assert_clean(listed):
    assert listed.names == ["Légal", "Acme"]
    np.testing.assert_allclose(listed.lonlat, [[-113.25, 53.5], [-114.5, 54.75]], rtol=0, atol=1e-6)
    assert (listed.population.tolist(), listed.demand_gbps.tolist()) == ([1234, 20000], [2.5, 2])


def clean_layer():
    columns = {"NAME": ["Légal", "Acme"], "population": [1234, 20000], "demand_gbps": [2.5, None]}
    return gpd.GeoDataFrame(columns, geometry=shapely.points([-113.25, -114.5], [53.5, 54.75]), crs=4326)


def save_workbook(path, **sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, cells in sheets.items():
        sheet = book.create_sheet(title)
        for row in cells:
            sheet.append(row)
    book.save(path)


SAME = {
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be")},
    "gzip": gzip.compress(CLEAN.encode()),
    "tabs": CLEAN.replace(",", "\t"),
    "old line ends": CLEAN.replace("\n", "\r"),
    "german": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ",").replace("1234", "1.234"),
    "thousands": CLEAN.replace("1234", '"1,234"').replace("20000", "20 000"),
    "title and empty rows": "Towns, 2021\n\n" + CLEAN.replace("\n", "\n,,,,\n\n"),
    "repeated header": CLEAN.replace("Acme", f"{HEADER}\nAcme"),
    "trailing delimiters": HEADER + "\n" + BODY.replace("\n", ",\n"),
    "note of two lines": f"{HEADER},note\n" + BODY.replace("2.5", '2.5,"a, b, c,\nd, e, f, g"'),
    "capitals": f"NAME,Y,X,POP,Demand_Gbps\n{BODY}",
    "units": f"Community name,Latitude (°N),Longitude (deg E),Population (2021 census),Demand (Gbit/s)\n{BODY}",
    "west in the heading": "name,lat,Longitude (°W),Population 2021,Demand (Gbps)\n" + BODY.replace("-", ""),
    "mbps": CLEAN.replace("demand_gbps", "Demand (Mbps)").replace("2.5", "2500"),
    "minutes": CLEAN.replace("53.5,-113.25", "53°30'00\"N,113°15'W"),
    "minutes apart": "name,lat_deg,lat_min,lon_deg,lon_min,lon_dir,population,demand_gbps\n"
    "Légal,53,30,113,15,W,1234,2.5\nAcme,54,45,114,30,W,20000,",
    "fenced": f"Here is the list:\n```csv\n{CLEAN}```\nAnything else?",
    "markdown": "".join(f"| {line.replace(',', ' | ')} |\n" for line in [HEADER, "---,--:,--:,:-:,-", *BODY.split()]),
    "kinds before names": "place,site,label," + CLEAN.replace("name", "nom_commune").replace("\n", "\ntown,7,x,", 2),
    "0 to 360": CLEAN.replace("-113.25", "246.75"),
    "wkt": "name,WKT,pop,gbps\nLégal,POINT (-113.25 53.5),1234,2.5\nAcme,POINT (-114.5 54.75),20000,",
}


@pytest.mark.parametrize("form", SAME)
def test_a_form_reads_as_the_clean_file_without_a_warning(read, form):
    listed, warnings = read(SAME[form])
    assert_clean(listed)
    assert not warnings


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (CLEAN.encode("cp1252"), "Windows-1252"),
        (f"{HEADER}\n,°N,°E,persons,Gbit/s\n{BODY}", "1 row of units, at line 2"),
        ("name,lat,lon,population,demand\n-,deg,°W,,Mbps\n" + BODY.replace("-", "").replace("2.5", "2500"), "units"),
        (f"{HEADER}\n,-,-,-,%\n{BODY}", "1 row of units, at line 2"),
        (CLEAN + "Total,,,21234,2.5\n", "1 total, at line 4"),
        (CLEAN + "Source: census, table 4\n", "1 note, at line 4"),
        (CLEAN.replace("demand_gbps", "Demand"), "read as Gbps"),
        (
            "name,lat,lon,Pop 2021,demand_gbps,Pop 2016\n" + BODY.replace("\n", ",7\n"),
            '"Pop 2021" was used',
        ),
    ],
)
def test_a_choice_is_mentioned(read, content, warning):
    listed, warnings = read(content)
    assert_clean(listed)
    assert warning in warnings


@pytest.mark.parametrize("heading", ["Population ('000)", "pop_density", "Households", "Peak traffic", "Shelter type"])
def test_a_column_that_is_passed_over_is_mentioned(read, heading):
    listed, warnings = read(f"name,lat,lon,{heading}\nA,53,-113,12")
    assert np.isnan(listed.population[0]) and listed.demand_gbps[0] == 1
    assert f'did not use "{heading}"' in warnings


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("20000", "20,000"), "line 3: more cells"),
        (CLEAN.replace("1234", "1.234"), "line 2.*thousands or decimals"),
        (CLEAN.replace("Légal", '"Légal'), "line 2: a quote"),
        (CLEAN.replace("Légal", '"Légal').replace("Acme", '"Acme"'), "line 2: a quote"),
        (CLEAN.replace("lat,lon", "lon,lat"), "look swapped"),
        (CLEAN.replace("54.75,-114.5", "-114.5,54.75"), "line 3.*look swapped"),
        (CLEAN.replace("population", "lat"), "two columns"),
        (CLEAN.replace(",lon", ",lon (W)").replace("-114", "114"), "both signs"),
        ("name,x,y\nA,500000,5900000", "communities.crs"),
        (BODY, "needs a header row"),
        (HEADER, "no community with coordinates"),
        (b"PK\x03\x04", "damaged"),
        ("", "is empty"),
    ],
    ids=lambda value: ascii(value)[-24:],
)
def test_a_fault_is_named(read, content, message):
    with pytest.raises(InputError, match=f"(?s)list.csv.*{message}"):
        read(content)


def test_rows_without_a_position_are_kept(read):
    listed, warnings = read(CLEAN + "Zero,0,0,,\nHalf,53,,,\n,n/a,n/a,5,\n")
    assert listed.names[2:] == ["Zero", "Half", "Unnamed, line 6"] and np.isnan(listed.lonlat[2:]).all()
    assert "0, 0" in warnings


def test_a_made_up_region_may_start_at_zero(read):
    assert read("name,lat,lon\nA,0,0\nB,0,1")[0].lonlat.tolist() == [[0, 0], [1, 0]]


@pytest.mark.parametrize("headings", [("Easting (m)", "Northing (m)"), ("lon", "lat")])
def test_projected_columns(read, headings):
    layer = clean_layer().to_crs(3400)
    table = layer.drop(columns="geometry").assign(**{headings[0]: layer.geometry.x, headings[1]: layer.geometry.y})
    assert_clean(read(table.to_csv(sep=";", decimal=","), crs="EPSG:3400")[0])


def test_degrees_are_not_taken_for_metres(read):
    listed, warnings = read(CLEAN, crs="EPSG:3400")
    assert_clean(listed)
    assert "communities.crs was not used" in warnings


@pytest.mark.parametrize("name", ["list.geojson", "list.gpkg", "list.shp"])
@pytest.mark.parametrize("as_polygons", [False, True])
@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
def test_layers(read, tmp_path, name, as_polygons):
    layer = clean_layer().to_crs(3400)
    (layer.set_geometry(layer.buffer(100)) if as_polygons else layer).to_file(tmp_path / name)
    assert_clean(read(None, name)[0])


def test_a_feature_of_several_points_is_mentioned(read):
    _, warnings = read('name,wkt\nA,POINT (5 50)\nB,"MULTIPOINT (5 51, 6 51)"')
    assert "several points" in warnings and "number 2" in warnings


def test_a_workbook_is_searched_for_its_list(read, tmp_path):
    save_workbook(tmp_path / "list.xlsx", About=[["Read me"]], Towns=[["Title"], [], *CELLS])
    listed, _ = read(None, "list.xlsx")
    assert_clean(listed)
    assert listed.places == ["row 4", "row 5"]


def test_of_two_lists_in_a_workbook_one_must_be_named(read, tmp_path):
    save_workbook(tmp_path / "list.xlsx", Old=CELLS[:2], New=CELLS)
    with pytest.raises(InputError, match=r"Old, New.*communities\.layer"):
        read(None, "list.xlsx")
    assert_clean(read(None, "list.xlsx", layer="new")[0])


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (["A", 53, -113, "=B2*2"], "formula"),
        (["=A2", 53, -113], "formula"),
        (["A", 53, -113, "#DIV/0!"], "not a number"),
    ],
)
def test_a_formula_without_a_result_is_not_taken_for_empty(read, tmp_path, row, cause):
    save_workbook(tmp_path / "list.xlsx", Towns=[*CELLS, row])
    with pytest.raises(InputError, match=f"row 4.*{cause}"):
        read(None, "list.xlsx")


def test_a_national_list_loads_and_one_beyond_the_limits_is_refused(read, monkeypatch):
    assert len(read("name,lat,lon\n" + "A,53,-113\n" * 7000)[0].names) == 7000
    too_long = "name,lat,lon\n" + "A,53,-113\n" * (MOST_ROWS + 1)
    with pytest.raises(InputError, match="limit of 50,000 rows"):
        read(too_long)
    monkeypatch.setattr("fibreplan.pipeline.ingest.tables.read.MOST_BYTES", 100_000)
    with pytest.raises(InputError, match=r"limit of 0\.1 MB"):
        read(gzip.compress(too_long.encode()), "list.csv.gz")
