"""The folders depend on each other in one direction only, and the modules in no circle."""

import ast
from importlib.util import resolve_name

import networkx as nx

from support import ROOT


def module_of(path):
    return ".".join(("fibreplan", *path.relative_to(ROOT).with_suffix("").parts)).removesuffix(".__init__")


def import_graph():
    """Imports inside functions count too, but not those for the type checker alone."""
    paths = {
        module_of(path): path for folder in ("pipeline", "solvers", "maps") for path in (ROOT / folder).rglob("*.py")
    }
    graph = nx.DiGraph()
    for module, path in paths.items():
        package = module if path.name == "__init__.py" else module.rpartition(".")[0]
        tree = ast.parse(path.read_text("utf-8"))
        tree.body = [node for node in tree.body if "TYPE_CHECKING" not in ast.dump(getattr(node, "test", ast.Pass()))]
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and node.level:
                source = resolve_name("." * node.level + (node.module or ""), package)
                named = (f"{source}.{alias.name}" for alias in node.names)
                graph.add_edges_from((module, name if name in paths else source) for name in named)
    return graph


def test_no_modules_import_each_other_in_a_circle():
    graph = import_graph()
    assert graph.has_edge("fibreplan.pipeline.plan", "fibreplan.pipeline.config")
    assert next(nx.simple_cycles(graph), None) is None


def test_no_folders_import_each_other_in_a_circle():
    folders = nx.DiGraph(tuple(".".join(module.split(".")[1:3]) for module in edge) for edge in import_graph().edges)
    folders.remove_edges_from(list(nx.selfloop_edges(folders)))
    assert folders.has_edge("pipeline.decide", "solvers.network")
    assert next(nx.simple_cycles(folders), None) is None
    assert not [edge for edge in folders.edges if edge[1].startswith("pipeline") and not edge[0].startswith("pipeline")]


def test_nothing_that_searches_leads_to_the_export_or_the_check():
    graph = import_graph()
    reached = nx.descendants(graph, "fibreplan.pipeline.decide.network")
    assert "fibreplan.solvers.network.evaluate" in reached
    assert not [module for module in reached if module.split(".")[2:3] in (["export"], ["check"])]
    assert not [module for module in nx.descendants(graph, "fibreplan.pipeline.check") if ".solvers.network" in module]
