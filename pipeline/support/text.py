"""Reads a text file in whichever encoding an editor or a spreadsheet saved it, and writes lengths as text."""

import gzip
import re
import zlib
from collections.abc import Callable
from pathlib import Path

from .encodings import encoding_of
from .errors import InputError, counted

ENCODING_FIX = "If names look wrong, save it as UTF-8, or set communities.encoding or roads.encoding."
_MOST_LINES_BEFORE_A_FENCE = 5


def duration(hours: float) -> str:
    """Write a time in the unit that fits it, as `3 seconds`, `12 minutes` or `7.5 hours`."""
    if round(60 * hours) >= 120:
        return f"{hours:,.1f} hours"
    return counted(round(60 * hours), "minute") if 60 * hours >= 1 else counted(round(3600 * hours), "second")


def distance(metres: float) -> str:
    """Write a length in the unit that fits it, as `0.4 m`, `35 m` or `1,204.5 km`."""
    if round(metres, 0) >= 1000:
        return f"{metres / 1000:,.1f} km"
    return f"{metres:.0f} m" if metres >= 10 else f"{round(abs(metres), 3):.2g} m"


def require_file(path: Path) -> None:
    """Fail if a file is missing or empty."""
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the path; in a config it is relative to that file.")
    if path.is_file() and path.stat().st_size == 0:
        raise InputError(f"{path} is empty. Save or download it again.")


def require_at_most(path: Path, size: int, most_bytes: int) -> None:
    """Fail if a table is too large."""
    if size > most_bytes:
        raise InputError(
            f"{path} holds more than the limit of {most_bytes / 1e6:g} MB. Keep only the rows and columns you need."
        )


def read_text(
    path: Path, warn: Callable[[str], None] | None = None, most_bytes: int | None = None, encoding: str | None = None
) -> str:
    """Read a file, which may be gzipped. `most_bytes` limits its size once unpacked."""
    require_file(path)
    to_read = -1 if most_bytes is None else most_bytes + 1
    try:
        with path.open("rb") as file:
            is_packed = file.peek(2).startswith(b"\x1f\x8b")
            raw = (gzip.GzipFile(fileobj=file) if is_packed else file).read(to_read)
        if most_bytes is not None:
            require_at_most(path, len(raw), most_bytes)
        if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise InputError(f"{path} is a workbook or an archive, not text. Give it its own ending, such as .xlsx.")
        text = raw.decode(encoding) if encoding else _decode(raw, path, warn)
    except (OSError, EOFError, zlib.error, UnicodeDecodeError) as error:
        raise InputError(f"{path} cannot be read as text ({error}). Save it as UTF-8, or name its encoding.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def without_fence(text: str) -> str:
    """Empty the lines around a Markdown code block that was pasted with its fence. The others keep their numbers."""
    if "```" not in text[:2000] and "~~~" not in text[:2000]:
        return text
    found = re.fullmatch(r"(?s)((?:.*?\n)??)[ \t]*(?:```|~~~)[\w ]*(\n.*?)(?:\n[ \t]*(?:```|~~~)[ \t]*(\n.*)?)?", text)
    if not found or "```" in (found[3] or "") or found[1].count("\n") > _MOST_LINES_BEFORE_A_FENCE:
        return text
    return "\n" * found[1].count("\n") + found[2]


def _decode(raw: bytes, path: Path, warn: Callable[[str], None] | None) -> str:
    encoding = encoding_of(raw)
    if warn and encoding.remark:
        warn(f"{path.name} {encoding.remark}. {ENCODING_FIX}")
    return encoding.decoded(raw)
