"""Brings cells and headings to a form in which they can be compared."""

import re
import unicodedata
from typing import Any

import pandas as pd

_BLANKS = {"", "na", "n/a", "#n/a", "nan", "null", "<null>", "none", "-", "--", "\u2013", "\u2014", "..", "...", "?"}
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u061c"))
# Minus signs, and the decimal and thousands marks of Arabic and of East Asian full-width text.
_SIGNS = str.maketrans("\u2212\u2013\uff0d\u066b\uff0e\u066c\uff0c", "---..,,")


def simplified(text: object) -> str:
    """Put text in lower case, without accents, spaces or punctuation."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", str(text)).casefold() if letter.isalnum())


def any_of(words: str) -> str:
    """Make a pattern that matches any of these words once it is simplified."""
    return "|".join(map(simplified, words.split()))


def words_of(text: object) -> str:
    """Simplify each word of a phrase, of snake_case or of camelCase, and put one space between them."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", str(text)))
    return " ".join(map(simplified, re.findall(r"[^\W_]+", spaced)))


def is_blank(cell: Any) -> bool:
    text = text_of(cell).lower()
    return text in _BLANKS or text == "\\n"


def text_of(cell: Any) -> str:
    """Give a cell as trimmed text, with a spreadsheet's 7.0 as 7 and its ="7" as 7."""
    if not isinstance(cell, str) and pd.isna(cell) is True:
        return ""
    text = unquoted(str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell))
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def unquoted(text: str) -> str:
    """Take off the ="..." with which a CSV file keeps a spreadsheet from dropping leading zeros."""
    is_quoted = text.startswith('="') and text.endswith('"') and text.count('"') == 2
    return text[2:-1] if is_quoted else text


def with_ascii_digits(text: str) -> str:
    """Write the digits and signs of any script as ASCII."""
    if text.isascii():
        return text
    return re.sub(r"\d", lambda digit: str(int(digit[0])), text.translate(_SIGNS))
