"""Finds nodes by the names that a user wrote."""

import difflib

from ...model.networks import ExistingNetwork
from ...support.errors import some_of
from ..tables.words import simplified, text_of


def find_node(network: ExistingNetwork, name: object) -> int:
    """Find a node, whatever the case and punctuation of its name. Raises LookupError with what to write instead."""
    text = text_of(name)
    if text in network.node_called:
        return network.node_called[text]
    simple = simplified(text)
    alike = [other for other in network.names if simple and simplified(other) == simple]
    if len(alike) == 1:
        return network.node_called[alike[0]]
    close = alike or difflib.get_close_matches(text, network.names, n=3, cutoff=0.4) or network.names
    raise LookupError(f'{network.source} has no node "{text}". Did you mean {some_of(close, 3)}?')
