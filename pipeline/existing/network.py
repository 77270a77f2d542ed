"""Makes a network of nodes and links from whatever the user gave."""

from pathlib import Path

from ..ingest.networks.read import is_design_folder, read_network
from ..model.networks import DrawnNetwork, ExistingNetwork
from ..support.errors import InputError, counted
from ..support.report import Report
from .from_lines import join_lines, network_of_design

MOST_NODES = 10_000  # the solvers hold the distance between every two


def open_network(source: object, report: Report) -> ExistingNetwork:
    """Open a file, a design folder, a networkx graph or a GeoDataFrame of lines."""
    if isinstance(source, str | Path) and is_design_folder(Path(source)):
        network = network_of_design(Path(source))
    else:
        network = read_network(source, report)
    if isinstance(network, DrawnNetwork):
        network = join_lines(network)
    if not network.link_count:
        raise InputError(f"{network.source} has no links. Give a network with at least one.")
    if len(network.names) > MOST_NODES:
        raise InputError(f"{network.source} has {len(network.names):,} nodes, over the limit of {MOST_NODES:,}.")
    report.note(f"{counted(len(network.names), 'node')} and {counted(network.link_count, 'link')}")
    return network
