"""Keeps downloads in the user's cache folder, so that a run can be repeated without the network."""

import gzip
import hashlib
import json
import os
from pathlib import Path
from typing import Any

from ....solvers.common.cache import user_cache
from ...support.report import Report
from ..formats import READ_ERRORS


def recall(key: str) -> Any:
    """Read what was kept, or None if it never was or is damaged."""
    try:
        return json.loads(gzip.decompress(_path(key).read_bytes()))
    except (ValueError, *READ_ERRORS):
        return None


def keep(key: str, value: Any, report: Report) -> None:
    """Keep a value, or warn once that nothing can be kept."""
    path = _path(key)
    draft = path.with_suffix(f".{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(gzip.compress(json.dumps(value).encode(), 3))
        draft.replace(path)
    except OSError as error:
        warning = f"Downloads cannot be kept in {path.parent} ({error.strerror}). Set FIBREPLAN_CACHE to a folder."
        if warning not in report.warnings:
            report.warn(warning)


def _path(key: str) -> Path:
    return user_cache() / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.json.gz"
