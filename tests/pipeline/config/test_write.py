from pathlib import Path

import pytest

from fibreplan.pipeline.config import Config, config_text, example_config, read_config
from support import ROOT


def test_the_top_level_config_is_the_example_with_every_setting():
    example = Config.model_validate(example_config(Path("data/alberta")))
    assert (ROOT / "config.toml").read_text(encoding="utf-8") == config_text(example)


@pytest.mark.parametrize(
    "settings",
    [
        {"communities.hub": 'L\'Île "A"', "cables": [{"strands": 8, "cost_per_m": 1.5}]},
        {"roads.clip": "-114.5,51.5,-113,53", "roads.place": "Acme", "demand.min_gbps": 1e-6},
        {"roads.clip": "county.gpkg", "costs.trench_by_class": {"Class A.1": 35.5, "2": 12}},
        {"technologies": [{"name": "GE", "gbps_per_strand": 1}]},
        {"equipment": []},
    ],
)
def test_a_written_config_reads_back_the_same(tmp_path, settings):
    config = read_config({}, settings)
    (tmp_path / "config.toml").write_text(config_text(config), encoding="utf-8")
    assert read_config(tmp_path / "config.toml") == config
