"""A folium map that carries all that it needs in one file."""

import base64
import html
import json
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, cast

import folium
from xstatic.pkg import leaflet

HERE = Path(__file__).parent
LEAFLET = Path(leaflet.BASE_DIR)
_NAMES = ("dom", "amounts", "frame", "symbols", "legend", "basemaps", "search", "labels", "address", "print", "guests")
SCRIPTS = [HERE / f"{name}.js" for name in _NAMES]
STYLES = [HERE / f"{name}.css" for name in ("panel", "map", "print")]
MARKER_IMAGES = {"iconUrl": "marker-icon", "iconRetinaUrl": "marker-icon-2x", "shadowUrl": "marker-shadow"}


def offline_page(
    *, title: str, data: dict[str, Any], scripts: Sequence[Path], tools: Sequence[Path] = ()
) -> folium.Map:
    """Make a page. The `scripts` are the body of its function `draw(data)`, and end by calling `present`.

    `tools` are style sheets, and scripts that run once in the shell's scope, from where they can draw other data.
    """
    page = folium.Map(tiles=None, zoom_control=False, font_size="13px", zoom_snap=0.1, max_zoom=19)
    page.default_js = []
    page.default_css = []
    page.glyphicons_css = ""  # it names a font on the web
    page.add_child(_Shell(title, data, scripts, tools))
    return page


class _Verbatim(folium.Element):
    """Folium reads an element's text as a template, in which a name such as `{{ a b }}` would be code."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class _Shell(folium.MacroElement):
    def __init__(self, title: str, data: dict[str, Any], scripts: Sequence[Path], tools: Sequence[Path]) -> None:
        super().__init__()
        self.title = title
        self.data = data
        self.scripts = scripts
        self.tools = tools

    def render(self, **kwargs: Any) -> None:
        figure = cast(folium.Figure, self.get_root())
        page = cast(folium.Map, self._parent)
        figure.header.add_child(_Verbatim(self._head()), name=self.get_name())
        figure.html.add_child(_Verbatim(_text(HERE / "panel.html")), name=self.get_name())
        figure.script.add_child(_Verbatim(self._script(page.get_name())), name=self.get_name())
        if any(isinstance(child, folium.Icon) for child in _descendants(page)):
            _link_icon_fonts(figure)

    def _head(self) -> str:
        styles = re.sub(
            r"url\(images/(.+?)\.png\)", lambda match: f"url({_image(match[1])})", _text(LEAFLET / "leaflet.css")
        )
        library = re.sub(r"//# sourceMappingURL=.*", "", _text(LEAFLET / "leaflet.js"))
        styles += _texts([*STYLES, *self.tools], ".css")
        return _text(HERE / "head.html").format(title=html.escape(self.title), styles=styles, library=library)

    def _script(self, map_name: str) -> str:
        images = {option: _image(name) for option, name in MARKER_IMAGES.items()}
        shell = _texts([*SCRIPTS, *self.tools], ".js")
        body = f"{shell}\nfunction draw(data) {{\n{_texts(self.scripts, '.js')}}}\ndraw(data);\n"
        arguments = f"{map_name}, {_literal(self.data)}, {_literal(images)}"
        return f'((map, data, markerImages) => {{\n"use strict";\n{body}}})({arguments});\n'


def _descendants(element: folium.Element) -> Iterator[folium.Element]:
    for child in element._children.values():
        yield child
        yield from _descendants(child)


def _link_icon_fonts(figure: folium.Figure) -> None:
    """A user's `folium.Icon` is drawn by a plugin and fonts that only the web has."""
    figure.header.add_child(_Verbatim(f"<style>{getattr(folium.Map, 'glyphicons_css', '')}</style>"), name="glyphs")
    for links, element in ((folium.Map.default_js, folium.JavascriptLink), (folium.Map.default_css, folium.CssLink)):
        for name, url in links:
            if name.startswith(("awesome", "glyphicons")):
                figure.header.add_child(element(url), name=name)


def _literal(value: object) -> str:
    """Without a `<`, no name can end the script."""
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _image(name: str) -> str:
    return "data:image/png;base64," + base64.b64encode((LEAFLET / "images" / f"{name}.png").read_bytes()).decode()


def _texts(paths: Sequence[Path], suffix: str) -> str:
    return "\n".join(_text(path) for path in paths if path.suffix == suffix)


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")
