"""Tells a file's format from its first bytes, since a saved reply may have any name."""

import bz2
import gzip
import io
import re
import zlib
from enum import Enum, auto
from pathlib import Path

from ..support.errors import InputError
from ..support.text import require_file

READ_ERRORS = (OSError, EOFError, zlib.error)
OSM_SUFFIXES = (".pbf", ".o5m", ".osm", ".osm.gz", ".osm.bz2")


class Format(Enum):
    OSM = auto()
    OVERPASS_JSON = auto()
    GRAPHML = auto()
    OTHER = auto()


def format_of(path: Path) -> Format:
    """Tell which reader a file needs."""
    require_file(path)
    if path.is_dir():
        return Format.OTHER
    head = head_of(path)
    root = re.match(r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)*+<(\w+)", head, re.DOTALL | re.IGNORECASE)
    if root and root[1].lower() == "html":
        raise InputError(f"{path} is a web page, perhaps a server's error message. Download the data again.")
    if root:
        return {"osm": Format.OSM, "graphml": Format.GRAPHML}.get(root[1], Format.OTHER)
    if head.lstrip().startswith("{"):
        is_reply = re.search(r'"(elements|osm3s)"\s*:', head) and not re.search(r'"(features|coordinates)"', head)
        return Format.OVERPASS_JSON if is_reply else Format.OTHER
    is_osm = path.name.lower().endswith(OSM_SUFFIXES) or "OSMHeader" in head[:30]
    return Format.OSM if is_osm else Format.OTHER


def compression_of(path: Path) -> str:
    """Give the ending that a file's compression would have, if it has any."""
    with path.open("rb") as file:
        start = file.read(3)
    return ".gz" if start.startswith(b"\x1f\x8b") else ".bz2" if start == b"BZh" else ""


def unpacked(path: Path) -> io.BufferedIOBase:
    """Open a file, decompressing it if need be."""
    compression = compression_of(path)
    return gzip.open(path) if compression == ".gz" else bz2.open(path) if compression else path.open("rb")


def head_of(path: Path) -> str:
    """Read the ASCII characters among the first bytes, whatever the encoding."""
    try:
        with unpacked(path) as file:
            return file.read(8192).replace(b"\0", b"").decode("ascii", "ignore")
    except READ_ERRORS as error:
        raise InputError(f"{path} cannot be read ({error}). Check its permissions, or save it again.") from None
