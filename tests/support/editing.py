"""Designs whose inputs are files, as the editor needs, and random commands for it."""

import numpy as np
import shapely

from fibreplan.pipeline import plan
from fibreplan.pipeline.editor.commands import Order
from fibreplan.pipeline.editor.session import Session

from .regions import km, saved_as


class Editor(Session):
    def do(self, what, **fields):
        self.carry_out(Order(revision=self.history.revision, command={"do": what, **fields}))
        return self.shown

    @property
    def shown(self):
        return self.design(self.history.current.design)

    @property
    def notes(self):
        return [step.note for step in self.history.current.steps]


def design_folder(folder, roads, towns, settings=None):
    files = {"roads": saved_as(roads, folder / "roads.gpkg"), "communities": saved_as(towns, folder / "towns.gpkg")}
    settings = {"communities.hub": towns["name"].iloc[0], **(settings or {})}
    return plan(**files, settings=settings).save(folder / "design")


def trench_at(design, x, y):
    """The id of the trench that passes a point, or None."""
    return next(iter(design.trenches[design.trenches.intersects(shapely.Point(km(x, y)).buffer(1e-4))]["id"]), None)


def random_command(editor, random):
    design = editor.shown
    west, south, east, north = design.communities.total_bounds

    def any_id(layer):
        return str(random.choice([*getattr(design, layer)["id"]] or ["none"]))

    def points(count):
        return random.uniform((west, south), (east, north), (count, 2)).tolist()

    corners = (points(1) + 0.1 * np.array([(-1, -1), (1, -1), (0, 1)])).tolist()
    role = str(random.choice(["protect", "required", "backbone", "hub"]))
    budget = f"{design.summary()['cost']['total'] * random.uniform(0.5, 1.5):.0f}"
    commands = [
        *((what, {"trench": any_id("trenches")}) for what in ("forbid_trench", "keep_trench")),
        ("reroute", {"trench": any_id("trenches"), "to": points(1)[0]}),
        ("keep_line", {"points": points(2), "follows_roads": bool(random.integers(2)), "leeway_m": 5000}),
        *((what, {"points": corners}) for what in ("forbid_area", "forbid_shelters")),
        *((what, {"shelter": any_id("shelters")}) for what in ("pin_shelter", "forbid_shelter")),
        ("place_shelter", {"shelter": any_id("shelters"), "to": points(1)[0], "leeway_m": 30_000}),
        ("add_community", {"name": f"New {random.integers(1e6)}", "at": points(1)[0], "columns": {"population": 900}}),
        ("remove_community", {"community": any_id("communities")}),
        ("change_community", {"community": any_id("communities"), "to": points(1)[0]}),
        ("change_community", {"community": any_id("communities"), "columns": {role: bool(random.integers(4))}}),
        ("change_community", {"community": any_id("communities"), "columns": {"demand_gbps": 40}}),
        ("change_community", {"community": any_id("communities"), "columns": {"protect": True, "max_ring_km": 150}}),
        ("change_prices", {"texts": {"budget": budget}}),
        ("change_prices", {"texts": {"costs.trench_per_m": str(random.integers(10, 40))}}),
        ("take_out", {"number": int(random.integers(max(1, len(editor.notes)))) + 1}),
        ("release_trench", {"id": any_id("trenches")}),
        ("undo", {}),
    ]
    return commands[random.integers(len(commands))]
