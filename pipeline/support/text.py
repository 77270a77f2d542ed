"""Reads a text file in whichever encoding an editor or a spreadsheet saved it."""

import codecs
import gzip
import zlib
from collections.abc import Callable
from pathlib import Path

from .errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def require_file(path: Path) -> None:
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the path; in a config it is relative to that file.")
    if path.is_file() and path.stat().st_size == 0:
        raise InputError(f"{path} is empty. Save or download it again.")


def require_at_most(path: Path, size: int, most_bytes: int) -> None:
    if size > most_bytes:
        raise InputError(
            f"{path} holds more than the limit of {most_bytes / 1e6:g} MB. Keep only the rows and columns you need."
        )


def read_text(
    path: Path, warn: Callable[[str], None] | None = None, most_bytes: int | None = None, encoding: str | None = None
) -> str:
    """`most_bytes` limits the size once unpacked."""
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
        raise InputError(f"{path} cannot be read as text ({error}). Save it as UTF-8.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def _decode(raw: bytes, path: Path, warn: Callable[[str], None] | None) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return raw.decode(encoding)
    even, odd = raw[0:400:2].count(0), raw[1:400:2].count(0)
    if max(even, odd) > len(raw[:400]) / 4:  # UTF-16 without a mark: every other byte of Latin text is zero
        return raw.decode("utf-16-be" if even > odd else "utf-16-le")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        text = raw.decode("cp1252")
    if warn:
        warn(f"{path.name} is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as UTF-8.")
    return text
