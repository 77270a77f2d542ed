"""Opens files with libosmium, which on Windows cannot open a path that has letters beyond ASCII."""

import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, chdir, contextmanager, nullcontext
from pathlib import Path

import osmium
import osmium.index
import osmium.io
import osmium.osm

from ...support.errors import InputError
from ...support.paths import link_or_copy
from ..formats import READ_ERRORS, compression_of, head_of


class OsmFile:
    """An OpenStreetMap file, and a scratch folder for what is made from it."""

    def __init__(self, path: Path, scratch: Path) -> None:
        head = head_of(path)
        encoding = "pbf" if "OSMHeader" in head[:30] else "o5m" if "o5m" in head[:10] else "osm"
        self._format = encoding + compression_of(path)
        self.scratch = scratch
        self._path = path.absolute()
        if not str(self._path).isascii():
            self._path = link_or_copy(self._path, scratch / "input")

    def apply(self, entities: osmium.osm.osm_entity_bits, *handlers: object) -> None:
        """Pass the nodes, ways or relations through filters and handlers."""
        with _named_in_ascii(self._path) as name:
            reader = osmium.io.Reader(osmium.io.File(name, self._format), entities)
        with reader:
            osmium.apply(reader, *handlers)

    def writer(self, path: Path, options: str) -> osmium.SimpleWriter:
        """Open a file of the scratch folder for writing."""
        with _named_in_ascii(path) as name:
            return osmium.SimpleWriter(osmium.io.File(name, options))

    def locations(self) -> osmium.NodeLocationsForWays:
        """Make a handler that gives ways their positions. It takes a pass, as Overpass may list the ways first."""
        handler = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        handler.ignore_errors()
        self.apply(osmium.osm.NODE, handler)
        return handler


@contextmanager
def opened(path: Path) -> Iterator[OsmFile]:
    """Open a file, and explain libosmium's errors."""
    try:
        with tempfile.TemporaryDirectory() as scratch:
            yield OsmFile(path, Path(scratch))
    except (RuntimeError, ValueError, osmium.InvalidLocationError, *READ_ERRORS) as error:
        raise InputError(f"{path} is not a readable OpenStreetMap file ({error}). Download it again.") from None


@contextmanager
def _named_in_ascii(path: Path) -> Iterator[str]:
    """Step into the file's folder if need be: the scratch folder lies under the user's name, which may be any."""
    is_plain = str(path).isascii()
    place: AbstractContextManager = nullcontext() if is_plain else chdir(path.parent)
    with place:
        yield str(path) if is_plain else path.name
