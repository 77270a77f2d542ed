"""Reads the points that are connected already."""

from pathlib import Path

from ..config import Config
from ..config.tables.communities import CommunitySettings
from ..model.communities import Communities
from ..support.report import Quiet, Report
from .communities import read_communities


def read_hubs(path: Path, config: Config, report: Report) -> Communities:
    """Read them as a list of communities, but with none of the settings of the real list."""
    settings = CommunitySettings(source=path, crs=config.existing.crs)
    quiet = Quiet()
    hubs = read_communities(config.model_copy(update={"communities": settings}), None, quiet)
    for warning in quiet.warnings:
        report.warn(f"existing.hubs: {warning}")
    return hubs
