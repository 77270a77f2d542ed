"""The whole network on one page as a metro map: its rings, and the spurs to its main communities."""

from typing import Any

import networkx as nx
import numpy as np
import shapely

from ...support.geodesy import centre_of, flatten
from .blocks import WIDTH
from .drawing import SIDES, Drawing, Mark, Pen, Type, shortened
from .geography import HUB
from .octilinear import Layout, elbow
from .schema import BACKBONE, BY_RADIO, SPUR, STATION, Schema, station_mark
from .subject import Subject

_MOST_STATIONS = 42
_MOST_RING_JUNCTIONS = 60
_SHORT_SHARE = 0.025  # of the map's extent: junctions that are closer become one
_MOST_LINES_AT_A_POINT = 5
_MOST_HEIGHT = 190
_MOST_COLUMNS = 25
_WIDEST_STEP = 13
_LINE = 0.9


def metro_map(subject: Subject, schema: Schema) -> tuple[Drawing, int]:
    """Draw the schematic, and count the communities that it names."""
    graph = _simplified(schema, _stations(schema))
    nodes = list(graph)
    edges = [(nodes.index(one), nodes.index(other), edge) for one, other, edge in graph.edges(data=True)]
    towns = [graph.nodes[node].get("town") for node in nodes]
    looks = [
        town and Type(8 if town["hub"] else 7, is_bold=bool(town["hub"] or town.get("backbone"))) for town in towns
    ]
    columns = int(np.clip(3.2 * len(nodes) ** 0.5, WIDTH / _WIDEST_STEP, _MOST_COLUMNS))
    step = WIDTH / (columns + 1)
    widths = [
        subject.typesetter.width(shortened(town["name"]), look.size, is_bold=look.is_bold) / step if town else 0
        for town, look in zip(towns, looks, strict=True)
    ]
    lonlat = np.array([node[:2] for node in nodes])
    ground = flatten(lonlat, centre_of(lonlat)) * (1, -1)
    layout = Layout(ground, [edge[:2] for edge in edges], widths, (columns, int(_MOST_HEIGHT / step) - 1))
    layout.anneal()
    cells = np.array(layout.at, float)
    shift = np.array([1, 1 - cells[:, 1].min()]) * step
    drawing = Drawing(WIDTH, round(step * (np.ptp(cells[:, 1]) + 2), 1), subject.typesetter)
    lines = [np.array(elbow(*layout.course(number))) * step + shift for number in range(len(edges))]
    for line, (*_, edge) in zip(lines, edges, strict=True):
        _draw_edge(drawing, schema, line, edge)
    named = [
        (own, point)
        for own, point in zip(zip(towns, looks, layout.side, strict=True), cells * step + shift, strict=True)
        if own[0]
    ]
    for (town, *_), point in named:
        drawing.mark(point, _enlarged(station_mark(town)))
    count = sum(
        drawing.label(point, town["name"], look, 1.7, (SIDES[side], *SIDES)) for (town, look, side), point in named
    )
    drawn = sorted({ring for *_, edge in edges for ring in edge["rings"]})
    _label_rings(drawing, schema, drawn, lines, [edge["rings"] for *_, edge in edges])
    drawing.legend(_legend(schema, drawn, [edge for *_, edge in edges], [town for town in towns if town]))
    return drawing, count


def _enlarged(mark: Mark) -> Mark:
    return mark._replace(radius=1.3 * mark.radius)


def _stations(schema: Schema) -> list[Any]:
    """Choose the hubs, and then in turn the community that is largest for its distance from those chosen."""
    chosen = list(schema.hubs)[:_MOST_STATIONS]
    weight = {
        place: (1 + (towns[0]["population"] or 0)) ** 0.35 * (1 + 3 * bool(towns[0].get("backbone")))
        for place, towns in schema.towns_at.items()
    }
    while len(chosen) < _MOST_STATIONS:
        apart = nx.multi_source_dijkstra_path_length(schema.graph, chosen)
        if not (others := [place for place in weight if place in apart and place not in chosen]):
            break
        chosen.append(max(others, key=lambda place: weight[place] * apart[place]))
    return chosen


def _simplified(schema: Schema, stations: list[Any]) -> Any:
    """Keep the rings and the ways to some stations, with one edge for each run between stations and junctions."""
    whole = schema.graph
    ways = nx.multi_source_dijkstra_path(whole, schema.hubs)
    graph: Any = nx.MultiGraph()
    graph.add_nodes_from((place, {"town": schema.towns_at[place][0]}) for place in stations)
    shown = _MOST_RING_JUNCTIONS // 2  # each ring makes about two, and the first have the most people
    ringed = [(*ends, edge) for *ends, edge in whole.edges(data=True) if edge["rings"] and edge["rings"][0] < shown]
    graph.add_edges_from(ringed)
    for place in (*stations, *(edge[0] for edge in ringed)):
        for one, other in nx.utils.pairwise(ways.get(place, ())):
            if not graph.has_edge(one, other):
                graph.add_edge(one, other, **next(iter(whole[one][other].values())))
    _smooth(graph)
    lonlat = np.array([node[:2] for node in graph])
    short_m = _SHORT_SHARE * np.ptp(flatten(lonlat, centre_of(lonlat)), axis=0).max()
    while short := [edge for edge in graph.edges(data="weight") if edge[2] < short_m and _may_merge(graph, *edge[:2])]:
        kept, gone = sorted(min(short, key=lambda edge: edge[2])[:2], key=lambda node: "town" not in graph.nodes[node])
        graph.add_edges_from([(kept, other, edge) for _, other, edge in graph.edges(gone, data=True) if other != kept])
        graph.remove_node(gone)
        _smooth(graph)
    return graph


def _may_merge(graph: Any, one: Any, other: Any) -> bool:
    lines = graph.degree[one] + graph.degree[other] - 2 * graph.number_of_edges(one, other)
    return lines <= _MOST_LINES_AT_A_POINT and not ("town" in graph.nodes[one] and "town" in graph.nodes[other])


def _smooth(graph: Any) -> None:
    """Take out the points that are neither a station nor a junction, as long as every ring keeps three corners."""
    graph.remove_edges_from(list(nx.selfloop_edges(graph, keys=True)))
    for node in [node for node in graph if "town" not in graph.nodes[node] and graph.degree[node] == 2]:
        (_, one, first), (_, other, second) = graph.edges(node, data=True)
        if one != other and not graph.has_edge(one, other):
            graph.remove_node(node)
            graph.add_edge(one, other, **first | {"weight": first["weight"] + second["weight"]})


def _draw_edge(drawing: Drawing, schema: Schema, line: np.ndarray, edge: dict[str, Any]) -> None:
    """Rings that share a stretch run side by side."""
    if not edge["rings"]:
        drawing.lines([line], BY_RADIO if edge["is_radio"] else SPUR, is_shunned=True)
    for lane, ring in enumerate(edge["rings"]):
        beside = shapely.offset_curve(
            shapely.LineString(line), _LINE * (lane - (len(edge["rings"]) - 1) / 2), join_style="mitre"
        )
        parts = [shapely.get_coordinates(part) for part in shapely.get_parts(beside) if not part.is_empty]
        drawing.lines(parts, Pen(schema.rings[ring].colour, _LINE), is_shunned=True)


def _label_rings(
    drawing: Drawing, schema: Schema, drawn: list[int], lines: list[np.ndarray], rings_of: list[tuple[int, ...]]
) -> None:
    """Put each ring's id beside the longest stretch that it has to itself, as colours repeat."""
    for number in drawn:
        own = [
            (len(rings), shapely.LineString(line))
            for line, rings in zip(lines, rings_of, strict=True)
            if number in rings
        ]
        look = Type(6.5, schema.rings[number].colour, is_bold=True)
        for _, line in sorted(own, key=lambda pair: (pair[0], -pair[1].length)):
            if drawing.label(line.interpolate(0.5, normalized=True).coords[0], schema.rings[number].id, look, 1):
                break


def _legend(
    schema: Schema, drawn: list[int], edges: list[dict[str, Any]], towns: list[dict[str, Any]]
) -> list[tuple[str, Pen | Mark]]:
    marks = {station_mark(town) for town in towns}
    titles = {HUB: "Hub", BACKBONE: "Backbone community", STATION: "Community"}
    plain = {edge["is_radio"] for edge in edges if not edge["rings"]}
    entries: list[tuple[str, Pen | Mark]] = [(title, mark) for mark, title in titles.items() if mark in marks]
    entries += [("Spur, with one way to a hub", SPUR)] * (False in plain) + [("Radio link", BY_RADIO)] * (True in plain)
    rings = (schema.rings[number] for number in drawn)
    return entries + [(shortened(f"{ring.id} {ring.name}", 70), Pen(ring.colour, _LINE)) for ring in rings]
