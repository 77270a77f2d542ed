import pytest

from fibreplan.pipeline import plan
from fibreplan.pipeline.roads import cache
from support.regions import roads_km, saved_as, towns_km

TOWNS = towns_km(Hub=(0, 0), Far=(20, 0))


@pytest.fixture
def run(tmp_path, monkeypatch, caplog):
    """Plans, and tells whether the roads came from the cache."""
    monkeypatch.setattr(cache, "user_cache", lambda: tmp_path / "cache")
    saved_as(roads_km([(0, 0), (10, 0)], [(10.05, 0), (20, 0)], highway=["trunk", "primary"]), tmp_path / "roads.shp")

    def planned(**settings):
        caplog.clear()
        with caplog.at_level("INFO", "fibreplan"):
            design = plan(roads=tmp_path / "roads.shp", communities=TOWNS, hub="Hub", settings=settings)
        return design.summary(), "an earlier run" in caplog.text

    return planned


def test_other_prices_reuse_the_roads_and_their_warnings(run):
    first, _ = run()
    second, is_recalled = run(**{"costs.trench_per_m": 40})
    assert is_recalled and second["cost"]["trench"] == pytest.approx(2 * first["cost"]["trench"])
    assert second["warnings"] == first["warnings"] != []


@pytest.mark.parametrize("settings", [{"roads.join_gaps_m": 10}, {"costs.trench_by_class": {"trunk": 5}}])
def test_settings_that_shape_the_roads_do_not(run, settings):
    run()
    assert not run(**settings)[1]


def test_a_changed_companion_file_is_noticed(run, tmp_path):
    run()
    table = tmp_path / "roads.dbf"
    table.write_bytes(table.read_bytes().replace(b"trunk  ", b"primary"))
    assert not run()[1]


def test_a_damaged_entry_is_replaced(run, tmp_path):
    first, _ = run()
    (entry,) = (tmp_path / "cache/roads").iterdir()
    entry.write_bytes(entry.read_bytes()[:500])
    assert [(summary["cost"], is_recalled) for summary, is_recalled in (run(), run())] == [
        (first["cost"], False),
        (first["cost"], True),
    ]


def test_the_cache_is_bounded(run, tmp_path, monkeypatch):
    run()
    (entry,) = (tmp_path / "cache/roads").iterdir()
    monkeypatch.setattr(cache, "MOST_BYTES", 1.5 * entry.stat().st_size)
    run(**{"roads.join_gaps_m": 90})
    assert len(list(entry.parent.iterdir())) == 1 and not entry.exists()
