"""Has Typst measure texts and set the report, with fonts for the scripts that names are written in."""

import json
import string
import unicodedata
from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ...support.errors import InputError
from ..folder import REPORT_MARK
from .blocks import WIDTH, Block

PAPERS = {"a4": "a4", "letter": "us-letter"}
_FONT_PACKAGES = (
    "fontpkg_noto_sans",
    *(f"justmytype_intl_{region}" for region in ("africa", "cjk", "rtl", "sea", "south_asia")),
)
_SCRIPTS = (
    *("Arabic", "Hebrew", "Devanagari", "Bengali", "Tamil", "Telugu", "Thai", "Lao", "Khmer", "Myanmar", "Ethiopic"),
    *("SC", "TC", "JP", "KR"),
)
_FAMILIES = ["Noto Sans", *(f"Noto Sans {script}" for script in _SCRIPTS)]  # and then any that the machine has
_PRELUDE = "#let (fonts, texts) = json(bytes(sys.inputs.probe))\n#set text(font: fonts, ligatures: false)\n"
_MEASURING = """#let width(own, weight) = measure(text(1pt, weight: weight, own)).width.mm()
#context [#metadata(texts.map(own => (width(own, 400), width(own, 700)))) <widths>]"""
_SHOWING = "#for own in texts { par(own) }"


class Typesetter:
    def __init__(self) -> None:
        try:
            import typst
        except ImportError:
            raise InputError(
                'The report needs Typst. Install Fibreplan again with `pip install ".[report]"`.'
            ) from None
        self._typst: Any = typst
        specs = filter(None, map(find_spec, _FONT_PACKAGES))
        self._fonts = typst.Fonts(font_paths=[str(Path(spec.origin or "").parent) for spec in specs])
        self._widths: dict[str, list[float]] = {}  # at one point, regular and bold
        self.measure(string.printable[:95] + "\u2013\u2212\u2026\u20ac")

    def measure(self, texts: Iterable[str]) -> None:
        """Learn the widths of some texts, all at once."""
        texts = sorted({*texts} - self._widths.keys())
        found = self._typst.query(
            (_PRELUDE + _MEASURING).encode(), "<widths>", "value", one=True, **self._probing(texts)
        )
        self._widths |= zip(texts, json.loads(found), strict=True)

    def width(self, text: str, size: float, *, is_bold: bool = False) -> float:
        """Give the millimetres that a text takes, at a size in points. Of a new one, add up its letters."""
        parts = [text] if text in self._widths else text
        return size * sum(self._widths.get(part, self._widths["W"])[is_bold] for part in parts)

    def unprintable(self, texts: Iterable[str]) -> list[str]:
        """List the letters of some texts that no font has."""
        letters = {letter for text in texts for letter in text if unicodedata.category(letter)[0] in "LNPS"}
        return self._lacking(sorted(letter for letter in letters if not letter.isascii()))

    def pdf(self, blocks: Sequence[Block], title: str, paper: str) -> bytes:
        """Set a report. The same blocks give the same bytes."""
        report = {"title": title, "paper": PAPERS[paper], "mark": REPORT_MARK, "blocks": blocks}
        inputs = {"report": json.dumps(report | {"fonts": _FAMILIES, "width": WIDTH}, ensure_ascii=False)}
        source = Path(__file__).with_name("report.typ").read_bytes()
        return self._typst.compile(source, font_paths=self._fonts, sys_inputs=inputs, pdf_tags=False)

    def _lacking(self, letters: list[str]) -> list[str]:
        """The standard for archived files forbids a missing glyph, so it finds one."""
        try:
            self._typst.compile(
                (_PRELUDE + _SHOWING).encode(), pdf_standards="a-2b", timestamp=0, **self._probing(letters)
            )
        except self._typst.TypstError:
            half = len(letters) // 2
            return self._lacking(letters[:half]) + self._lacking(letters[half:]) if half else letters
        return []

    def _probing(self, texts: list[str]) -> dict[str, Any]:
        return {"font_paths": self._fonts, "sys_inputs": {"probe": json.dumps({"fonts": _FAMILIES, "texts": texts})}}
