"""Decodes the text of a Shapefile, whose own word on its encoding is often missing or wrong."""

import codecs
import re
from pathlib import Path

import geopandas as gpd
import pandas as pd

from ...support.encodings import Encoding, encoding_of
from ...support.text import ENCODING_FIX
from .reading import Reading

RAW_BYTES = "ISO-8859-1"  # gives each byte a letter of its own, so that nothing is lost before it is decoded
_PROGRAMS_DEFAULTS = ("iso8859-1", "cp1252")
_LANGUAGE_DRIVERS = {
    **{0x01: "437", 0x02: "850", 0x64: "852", 0x26: "866", 0x65: "866", 0x13: "932", 0x7B: "932", 0x4D: "936"},
    **{0x7A: "936", 0x4E: "949", 0x79: "949", 0x4F: "950", 0x78: "950", 0x50: "874", 0x7C: "874", 0x7D: "1255"},
    **{0x7E: "1256", 0xC8: "1250", 0xC9: "1251", 0xCA: "1254", 0xCB: "1253", 0xCC: "1257"},
}


def with_decoded_text(frame: gpd.GeoDataFrame, path: Path, shown: Path, reading: Reading) -> gpd.GeoDataFrame:
    """Decode the headings and the cells of a layer that was read as RAW_BYTES."""
    titles = [title for title in frame.columns if pd.api.types.infer_dtype(frame[title]) == "string"]
    texts = [*frame.columns, *(text for title in titles for text in frame[title].dropna().unique())]
    raw = {text: text.encode(RAW_BYTES) for text in texts if not text.isascii()}
    if not raw:
        return frame
    encoding = Encoding(reading.encoding) if reading.encoding else _encoding(b"\n".join(raw.values()), path)
    if encoding.remark:
        remark = re.sub(r", first in line \d+", "", encoding.remark)
        reading.report.warn(f"{shown.name} {remark}. {ENCODING_FIX}")
    decoded = {text: _decoded(content, encoding) for text, content in raw.items()}
    for title in titles:
        frame[title] = frame[title].map(lambda text: decoded.get(text, text), na_action="ignore")
    return gpd.GeoDataFrame(frame.rename(columns=decoded))


def _encoding(raw: bytes, path: Path) -> Encoding:
    """Trust sound UTF-8 first, then what the file declares, unless that is only its program's default."""
    detected = encoding_of(raw)
    declared = _declared(path)
    if detected.name == "utf-8" or declared in (None, "utf-8"):
        return detected
    has_cpg = any(path.with_suffix(suffix).exists() for suffix in (".cpg", ".CPG"))
    return Encoding(declared) if has_cpg or declared not in _PROGRAMS_DEFAULTS else detected


def _declared(path: Path) -> str | None:
    cpg = next((file for suffix in (".cpg", ".CPG") if (file := path.with_suffix(suffix)).exists()), None)
    name = cpg.read_bytes().decode("ascii", "ignore") if cpg else _of_language_driver(path)
    try:
        return codecs.lookup(re.sub(r"^(ANSI |OEM )?(?=\d{3,4}$)", "cp", name.strip())).name
    except LookupError:
        return None


def _of_language_driver(path: Path) -> str:
    """Read the code page that the table's header names, among those that are in use."""
    table = next((file for suffix in (".dbf", ".DBF") if (file := path.with_suffix(suffix)).exists()), path)
    with table.open("rb") as file:
        return _LANGUAGE_DRIVERS.get(file.read(30)[-1], "")


def _decoded(raw: bytes, encoding: Encoding) -> str:
    try:
        return encoding.decoded(raw)
    except UnicodeDecodeError:  # the width of a column may cut a letter in two
        return raw.decode(encoding.name, "replace")
