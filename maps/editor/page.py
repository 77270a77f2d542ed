"""Adds the editor's tools to the map of a design."""

from pathlib import Path
from typing import Any

import folium

from ..design import SCRIPTS
from ..differences import CHANGES_SCRIPT
from ..shell import offline_page

_FILES = ("editor.css", "server.js", "picking.js", "marks.js", "cards.js", "drawing.js", "sheets.js", "main.js")


def draw_editor(design: dict[str, Any], editor: dict[str, Any]) -> folium.Map:
    """Draw a design, as `design_data` gives it, with the state of its editor."""
    tools = [CHANGES_SCRIPT, *map(Path(__file__).with_name, _FILES)]
    return offline_page(
        title=f"{design['title']}: editor", data=design | {"editor": editor}, scripts=SCRIPTS, tools=tools
    )
