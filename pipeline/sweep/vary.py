"""Reads the values of `--vary KEY=V1,V2`."""

import re

from ..support.errors import InputError


def split_values(key: str, text: str) -> list[str]:
    """Commas separate the values, except within brackets, braces or quotes."""
    values = [""]
    depth = 0
    quote = ""
    escaped = False
    for letter in text:
        if quote:
            quote = "" if letter == quote and not escaped else quote
            escaped = quote == '"' and letter == "\\" and not escaped
        elif letter in "\"'" and (depth or not values[-1].strip()):  # not the apostrophe of St. John's
            quote = letter
        elif letter in "[]{}":
            depth += 1 if letter in "[{" else -1
        elif letter == "," and not depth:
            values.append("")
            continue
        values[-1] += letter
    values = [value.strip() for value in values]
    if depth or quote:
        raise InputError(f"--vary {key}={text}: a bracket or a quote has no partner. Add it.")
    if "" in values:
        raise InputError(f"--vary {key}={text}: a value is empty. Write them as {key}=V1,V2, with no spaces.")
    if any(re.fullmatch(r"0\d\d", value) for value in values[1:]) and values[0].isdigit():
        raise InputError(f"--vary {key}={text}: commas separate the values, so write 100,000 as 100000 or 1e5.")
    return values
