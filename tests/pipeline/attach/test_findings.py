import pandas as pd
import pytest

from fibreplan.pipeline.attach import findings
from fibreplan.pipeline.config import read_config
from fibreplan.pipeline.plan import prepare
from fibreplan.pipeline.support.errors import InfeasibleError, InputError
from fibreplan.pipeline.support.report import Report
from support.regions import NORTHWARD, roads_of

TOWNS = [("Saint-Paul", -114, 55), ("Red Deer", -114, 55.4), ("Twin", -114, 55.9), ("Twin", -114, 55.9)]


def attach(towns, lines=(NORTHWARD,), **settings):
    report = Report()
    listed = pd.DataFrame(towns).rename(columns=dict(enumerate(["name", "lon", "lat", "pop"])))
    attached = prepare(read_config({"communities": settings}), report, roads_of(*lines), listed)
    return attached, report.warnings


def test_thousands_of_faulty_rows_are_kept_and_take_a_line_for_each_cause():
    far = [(f"Far {n}", -80, 45 + n / 1000) for n in range(2000)]
    attached, warnings = attach([*TOWNS, *far, *[(f"Blank {n}", None, None) for n in range(500)]])
    assert attached.is_attached.tolist() == [True] * 4 + [False] * 2500 and len(attached.reasons) == 2500
    causes = ["2,000 communities too far", "500 communities without coordinates", "Twin (2 times)", "Twin + Twin"]
    assert all(cause in line and len(line) < 200 for cause, line in zip(causes, warnings, strict=True))
    assert attached.hubs[0] == 1  # central among those near the road


def test_an_unreachable_community_may_end_the_run():
    with pytest.raises(InfeasibleError, match=r"Far \(row 5\) is too far"):
        attach([*TOWNS, ("Far", -110, 55)], unreachable="fail")


def test_the_default_hub_is_the_most_populous_near_a_road():
    assert attach([("A", -114, 55, 10), ("B", -114, 56, 20), ("Far", -80, 45, 1e6)])[0].hubs[0] == 1


@pytest.mark.parametrize(("typed", "index"), [("saint paul", 0), (" RED DEER ", 1), ("C4", 3)])
def test_a_hub_is_found_loosely_or_by_id(typed, index):
    assert attach(TOWNS, hub=typed)[0].hubs[0] == index


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("Red Dear", "Did you mean Red Deer"),
        ("Paul", "Did you mean Saint-Paul"),
        ("zzz", "such as Saint-Paul"),
        ("Twin", r"matches 2 communities: C3 is Twin \(row 3\) at 55.9000, -114.0000; C4"),
        ("Blank", "has no coordinates"),
        ("Far", "max_drop_km"),
    ],
)
def test_a_wrong_hub_is_explained(typed, message):
    with pytest.raises(InputError, match=message):
        attach([*TOWNS, ("Blank", None, None), ("Far", -80, 45)], hub=typed)


@pytest.mark.parametrize("hub", ["Beside", "Red Deer"])
def test_a_stray_fragment_is_passed_over_for_the_connected_roads(hub, tmp_path):
    nodes = [*NORTHWARD, (-114.05, 55.2), (-114.05, 55.201)]
    (tmp_path / "roads.osm").write_text(
        '<osm version="0.6">'
        + "".join(f'<node id="{n}" lon="{lon}" lat="{lat}"/>' for n, (lon, lat) in enumerate(nodes, 1))
        + "".join(
            f'<way id="{n}"><nd ref="{n}"/><nd ref="{n + 1}"/><tag k="highway" v="primary"/></way>' for n in (1, 3)
        )
        + "</osm>"
    )
    config = read_config({"roads.source": tmp_path / "roads.osm", "communities.hub": hub})
    listed = pd.DataFrame([*TOWNS, ("Beside", -114.05, 55.2)], columns=["name", "lon", "lat"])
    assert prepare(config, Report(), communities=listed).is_attached.all()


def test_too_many_communities_for_one_design_are_refused(monkeypatch):
    monkeypatch.setattr(findings, "MOST_CONNECTED", 3)
    with pytest.raises(InputError, match="limit for one design is 3"):
        attach(TOWNS)
