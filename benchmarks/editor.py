"""One random edit after another, as the editor's page asks for them. The result is saved, checked and run again."""

import gc
import json
import logging
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from measure import data_folder, header, row

from fibreplan.pipeline import FibreplanError, check_design, plan
from fibreplan.pipeline.compare.differences import Differences
from fibreplan.pipeline.editor.commands import Order
from fibreplan.pipeline.editor.session import Session
from fibreplan.pipeline.editor.view import page_update
from fibreplan.pipeline.support.memory import economise

ROUNDS = 5


def commands(session: Session, random: np.random.Generator) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield an edit of each kind, each for the design as the one before has left it."""

    def any_of(layer: str, condition: str) -> tuple[str, np.ndarray]:
        features = getattr(session.design(session.history.current.design), layer).query(condition)
        feature = features.iloc[random.integers(len(features))]
        return feature["id"], np.array(feature.geometry.representative_point().coords[0])

    def aside(point: np.ndarray, degrees: float) -> list[float]:
        return (point + random.normal(0, degrees, 2)).tolist()

    town = "connected and not hub and 300 < population < 5000"
    trench = "kind == 'road' and length_m > 10_000"
    at = aside(any_of("communities", town)[1], 0.06)
    yield "Add a community", {"do": "add_community", "name": f"New {random.integers(1e6)}", "at": at}
    yield "Remove one", {"do": "remove_community", "community": any_of("communities", town)[0]}
    name = any_of("communities", town)[0]
    yield "Protect one", {"do": "change_community", "community": name, "columns": {"protect": True}}
    yield "Forbid a trench", {"do": "forbid_trench", "trench": any_of("trenches", trench)[0]}
    name, point = any_of("trenches", trench)
    yield "Drag one", {"do": "reroute", "trench": name, "to": aside(point, 0.2)}
    corners = any_of("trenches", trench)[1] + 0.04 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    yield "Forbid an area", {"do": "forbid_area", "points": corners.tolist()}
    name, point = any_of("shelters", "community.isna()")
    yield "Move a shelter", {"do": "place_shelter", "shelter": name, "to": aside(point, 0.02), "leeway_m": 9000}


def measure_region(region: str, folder: Path) -> None:
    session = Session(folder)
    gc.freeze()  # as the command does
    random = np.random.default_rng(0)
    found = defaultdict(list)
    for _ in range(ROUNDS):
        for kind, command in commands(session, random):
            before = session.design(session.history.current.design)
            started = time.perf_counter()
            try:
                session.carry_out(Order(revision=session.history.revision, command=command))
            except FibreplanError as error:
                logging.info("%s: %s", kind, error)
                continue
            json.dumps(page_update(session))
            seconds = time.perf_counter() - started
            removed_m = Differences(before, session.design(session.history.current.design), ("", "")).only_m("A")
            found[kind].append((seconds, removed_m / 1000))
    for kind, results in found.items():
        seconds, removed = zip(*results, strict=True)
        row(region, kind, len(results), f"{median(seconds):.1f}", f"{max(seconds):.1f}", f"{median(removed):.0f}")
    session.carry_out(Order(revision=session.history.revision, command={"do": "save"}))
    session.close()
    assert check_design(folder) == []
    assert not any(plan(folder / "config.toml").summary()["changes"].values())


if __name__ == "__main__":
    data = data_folder(__doc__)
    logging.getLogger("fibreplan").setLevel(logging.ERROR)
    economise()  # as the command does
    header("Region", "Edit", f"Possible, of {ROUNDS}", "Median, s", "Slowest, s", "Trench removed, median km")
    with tempfile.TemporaryDirectory() as scratch:
        colorado = plan(roads=data / "colorado/roads.osm.pbf", communities=data / "colorado/communities.csv")
        measure_region("Colorado", colorado.save(Path(scratch, "colorado")))
        measure_region("The province", plan(data.parent / "province/config.toml").save(Path(scratch, "province")))
