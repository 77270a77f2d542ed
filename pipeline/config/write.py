"""Writes a config as TOML, with every setting explained."""

import textwrap
from pathlib import Path
from typing import Any

import tomlkit

from .section import Section
from .settings import Config

_HEADER = "Fibreplan settings. Paths are relative to this file. A setting that is left out takes its default."


def config_text(config: Config, note: str = "") -> str:
    """Write every setting, after a note if there is one."""
    lines = _comment(_HEADER) + _comment(note)
    for name, section in sorted(config, key=lambda item: item[1] != ()):  # a bare key must precede every table
        lines += _rows(name, section) if isinstance(section, tuple) else _table(name, section)
    return "\n".join(lines) + "\n"


def toml_value(value: Any) -> str:
    if isinstance(value, Path):
        value = value.as_posix()
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, dict):
        pairs = (f"{tomlkit.key(key).as_string()} = {toml_value(item)}" for key, item in value.items())
        return f"{{{', '.join(pairs)}}}"
    return tomlkit.item(list(value) if isinstance(value, tuple) else value).as_string()


def _comment(text: str | None) -> list[str]:
    return [f"# {line}" for line in textwrap.wrap(" ".join((text or "").split()), 108)]


def _table(name: str, section: Section) -> list[str]:
    lines = ["", f"[{name}]"]
    for key, field in type(section).model_fields.items():
        value = getattr(section, key)
        lines += _comment(field.description)
        if value in (None, {}, ()) and field.examples:
            lines.append(f"# {key} = {toml_value(field.examples[0])}")
        else:
            lines.append(f"{key} = {toml_value(value)}")
    return lines


def _rows(name: str, rows: tuple[Section, ...]) -> list[str]:
    if not rows:
        return ["", f"{name} = []"]
    lines = ["", *_comment(type(rows[0]).__doc__)]
    for row in rows:
        lines.append(f"[[{name}]]")
        lines += [
            f"{key} = {toml_value(value)}" for key, value in row.model_dump(by_alias=True, exclude_none=True).items()
        ]
        lines.append("")
    return lines[:-1]
