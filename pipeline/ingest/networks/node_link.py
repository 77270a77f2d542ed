"""Turns node-link JSON into a graph, and says where it is at fault."""

from typing import Any

import networkx as nx

from ...support.errors import InputError
from ..tables.words import text_of


def node_link_graph(content: Any, source: str) -> nx.Graph:
    """Build a multigraph whose nodes are the ids, as text."""
    graph = nx.MultiGraph()
    place = "the top"
    try:
        links_key = "links" if "links" in content else "edges"
        graph.graph.update(content.get("graph") or {})
        for index, node in enumerate(content["nodes"]):
            place = f"nodes[{index}]"
            node_id = text_of(node.get("id", index))
            if node_id in graph:
                raise InputError(f"{source}: {place} repeats the id {node['id']}. Give each node its own.")
            graph.add_nodes_from([(node_id, node)])
        place = "the top"
        for index, link in enumerate(content[links_key]):
            place = f"{links_key}[{index}]"
            start = text_of(link.get("source"))
            end = text_of(link.get("target"))
            if missing := [node_id for node_id in (start, end) if node_id not in graph]:
                raise InputError(f'{source}: {place} names "{missing[0]}", which is no node\'s id. Correct it.')
            graph.add_edges_from([(start, end, link)])
    except (KeyError, TypeError, AttributeError, ValueError):
        raise InputError(
            f"{source} is not node-link JSON at {place}. It needs nodes with an id, and links with source, target "
            "and km."
        ) from None
    if content.get("directed"):
        graph.graph["was_directed"] = True
    return graph
