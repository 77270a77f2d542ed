"""Fills the XML templates of this folder. Every value is escaped."""

from pathlib import Path
from typing import Any

import jinja2

from ..values import printable

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)


def render(template: str, **values: Any) -> str:
    return printable(_TEMPLATES.get_template(template).render(values))
