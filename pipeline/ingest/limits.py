"""How large an input may be. Each limit is checked as early as the format allows."""

from pathlib import Path

from ..support.errors import InputError

MOST_POINTS = 10_000_000
MOST_FEATURES = 3_000_000
MOST_BYTES = 2_000_000_000
MOST_TEXT_BYTES = 500_000_000  # of formats that are parsed whole, in several times as much memory

_FIX = "Cut it down to your region first, with osmium extract or ogr2ogr -spat."


def limit_size(path: Path, *, is_text: bool = False, unpacked: int | None = None) -> None:
    """Fail if a file, or what it unpacks to, is too large."""
    size = unpacked or path.stat().st_size
    most = MOST_TEXT_BYTES if is_text else MOST_BYTES
    if size > most:
        raise InputError(f"{path} is too large: {size / 1e6:,.0f} MB, and the limit is {most / 1e6:,.0f} MB. {_FIX}")


def limit_features(count: int, name: object) -> None:
    if count > MOST_FEATURES:
        raise InputError(f"{name} is too large: {count:,} features, and the limit is {MOST_FEATURES:,}. {_FIX}")


def limit_points(count: float, name: object) -> None:
    if count > MOST_POINTS:
        raise InputError(f"{name} is too large: it has more than the limit of {MOST_POINTS:,} points. {_FIX}")
