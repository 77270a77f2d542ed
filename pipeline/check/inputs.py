"""The inputs that a design's config names, as they are now."""

import os
from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..config import Config
from ..ingest.areas import read_polygons
from ..ingest.decisions import read_decisions
from ..ingest.edited_decisions import edit_decisions
from ..ingest.edits import read_edits
from ..ingest.roads import read_roads
from ..model.decisions import Decisions
from ..model.edits import Edit
from ..model.lines import Lines
from ..support.report import Quiet
from .overlay import Overlay

ON_A_ROAD_M = 2.0
ON_A_LEASE_M = 12.0  # its breaks are joined
AT_AN_EDGE_M = 2.0


class Inputs:
    """Reads once what several checks need."""

    def __init__(self, config: Config, overlay: Overlay) -> None:
        self.config = config
        self.overlay = overlay
        self.named = config.input_paths()
        self.at_hand = {key: path for key, path in self.named.items() if os.access(path, os.R_OK)}

    @cached_property
    def roads(self) -> Lines:
        return read_roads(self.config, None, Quiet())

    @cached_property
    def road_index(self) -> shapely.STRtree:
        return self.overlay.index_of(self.roads)

    @property
    def lacks_edits(self) -> bool:
        """Whether there were edits that are gone, so that what they applied to cannot be checked."""
        return "design.edits" in self.named.keys() - self.at_hand.keys()

    @cached_property
    def edits(self) -> list[Edit]:
        return read_edits(self.config, Quiet())

    def decisions(self, key: Literal["keep", "built"]) -> Decisions:
        """Read design.keep with the edits, or design.built, whether or not the other is there."""
        paths = {"keep": None, "built": None, key: self.at_hand.get(f"design.{key}")}
        design = self.config.design.model_copy(update=paths)
        decisions = read_decisions(self.config.model_copy(update={"design": design}), Quiet())
        return edit_decisions(decisions, self.edits if key == "keep" else [], design.match_m, Quiet())

    def boundary(self, margin_m: float) -> BaseGeometry:
        """Outline roads.clip, and leave out a margin along its edge."""
        clip = self.config.roads.clip
        assert clip
        if isinstance(clip, Path):
            return self.overlay.interior(read_polygons(clip).shapes, margin_m)
        west, south, east, north = clip
        box = shapely.box(west, south, east + 360 * (east <= west), north)
        return self.overlay.interior(np.array([box]), margin_m)
