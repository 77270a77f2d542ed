"""What lies along a trench, as its columns list it: `1200.5@Highway 16;3400@Range Road 5`, by metres from its start."""

from collections.abc import Iterable


def waypoint_text(waypoints: Iterable[tuple[float, str]]) -> str:
    """Write waypoints. A semicolon in a name becomes a comma."""
    return ";".join(f"{metres:.1f}@{what.replace(';', ',')}" for metres, what in waypoints)


def waypoints_in(text: str | None) -> list[tuple[float, str]]:
    """Read waypoints."""
    parts = (part.partition("@") for part in text.split(";")) if text else ()
    return [(float(metres), what) for metres, _, what in parts]
