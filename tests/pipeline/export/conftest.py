from dataclasses import replace
from itertools import count

import pandas as pd
import pytest

from fibreplan.pipeline.config import read_config
from fibreplan.pipeline.export.handover import write_handover
from support.regions import NORTHWARD, design_of, forked_region, roads_of, towns_of


def _with_tiers_and_a_lease(design):
    trenches = design.trenches.copy()
    cables = design.cables
    trenches.loc[0, "kind"] = "lease"
    trenches["strand_limit"] = pd.array([48] + [None] * (len(trenches) - 1), "Int64")
    summary = design.summary()
    is_gone = cables["trenches"] == "T1"
    for part, saved in (("cable", cables["cost"][is_gone].sum()), ("shelter", design.shelters["cost"][0])):
        summary["cost"][part] = round(summary["cost"][part] - saved, 2)
        summary["cost"]["total"] = round(summary["cost"]["total"] - saved, 2)
    summary["lease"] = {"km": trenches["length_m"][0] / 1000, "cost": trenches["cost"][0]}
    is_first = design.shelters.index == 0
    return replace(
        design,
        trenches=trenches,
        cables=cables[~is_gone],
        shelters=design.shelters.assign(existing=is_first, cost=design.shelters["cost"] * ~is_first),
        communities=design.communities.assign(
            backbone=[True, True, False, False, False], home=pd.array([None, None, "C2", "C1", None], "string")
        ),
        _summary=summary,
    )


@pytest.fixture(scope="session")
def designs(forked_design):
    unplaced = towns_of(Hub=(-114, 55), North=(-114, 56), Twin=(-114.00001, 56), Lost=(0, 0))
    unplaced.loc[3, "geometry"] = None
    return {
        "forked": forked_design,
        "per-link": design_of(*forked_region(), {"loading.cables": "per-link"}),
        "hub alone": design_of(roads_of(NORTHWARD), towns_of(Hub=(-114, 55))),
        "unplaced": design_of(roads_of(NORTHWARD), unplaced),
        "fiji": design_of(roads_of([(179.8, -16.8), (-179.8, -16.9)]), towns_of(W=(179.8, -16.8), E=(-179.8, -16.9))),
        "leased": _with_tiers_and_a_lease(forked_design),
    }


@pytest.fixture(params=["forked", "per-link", "hub alone", "unplaced", "fiji", "leased"])
def design(request, designs):
    return designs[request.param]


@pytest.fixture(scope="session")
def configured():
    return lambda design, **output: replace(
        design, config=read_config(design.config, {f"output.{key}": value for key, value in output.items()})
    )


@pytest.fixture
def hand_over(tmp_path, configured):
    numbers = count()

    def write(design, **output):
        folder = tmp_path / f"files{next(numbers)}"
        folder.mkdir()
        write_handover(configured(design, **output), folder)
        return folder

    return write
