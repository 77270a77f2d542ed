"""Reads Steiner instances (SteinLib and PACE) and relay instances."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field, ValidationError

from ...solvers.civil import CivilProblem
from ...solvers.coverage.problem import NO_OPTION, CoverageProblem, Options
from ..support.errors import InputError, some_of
from ..support.text import read_text

_Amount = Annotated[float, Field(ge=0, allow_inf_nan=False)]
_Node = Annotated[int, Field(ge=0)]
_MOST_NODES = 50_000_000


@dataclass(frozen=True)
class Instance:
    problem: CivilProblem
    first_node: int  # what the file calls node 0
    prizes: CoverageProblem | None = None  # where terminals may be left out


class _Relay(BaseModel):
    reach: Annotated[float, Field(gt=0)]
    shelter_costs: list[_Amount | None]
    edges: list[tuple[_Node, _Node, _Amount, _Amount]]
    pairs: list[tuple[_Node, _Node]]


def read_instance(path: Path) -> Instance:
    text = read_text(path)
    return _relay(text, path) if text.lstrip().startswith(("{", "[")) else _steiner(text, path)


def _relay(text: str, path: Path) -> Instance:
    try:
        data = _Relay.model_validate_json(text)
    except ValidationError as error:
        faults = [
            f"{''.join(f'[{key}]' if isinstance(key, int) else key for key in fault['loc'])} {fault['msg']}"
            for fault in error.errors()
        ]
        raise InputError(
            f"{path}: {some_of(faults, 5, '; ')}. A relay instance has reach, shelter_costs, "
            "edges as [u, v, length, cost], and pairs."
        ) from None
    for key, rows in (("edges", data.edges), ("pairs", data.pairs)):
        for index, row in enumerate(rows):
            if max(row[:2]) >= len(data.shelter_costs):
                raise InputError(
                    f"{path}: {key}[{index}] names node {max(row[:2])}, but shelter_costs has "
                    f"{len(data.shelter_costs)} nodes, counted from 0. Correct one of them."
                )
    edges = np.array(data.edges, float).reshape(-1, 4)
    shelter_cost = np.array([math.inf if cost is None else cost for cost in data.shelter_costs])
    ends = edges[:, :2].astype(np.int64)
    pairs = np.array(data.pairs, np.int64)
    return Instance(CivilProblem(ends, edges[:, 2], edges[:, 3], shelter_cost, data.reach, pairs), 0)


def _steiner(text: str, path: Path) -> Instance:
    declared: dict[str, int] = {}
    edges = []
    terminals = []
    roots = []
    prizes = []
    section = ""
    for number, line in enumerate(text.lower().splitlines(), 1):
        word, *values = line.split() or [""]
        try:
            if word == "section":
                section = " ".join(values)
            elif section not in ("graph", "terminals"):
                continue
            elif word in ("nodes", "edges", "terminals"):
                declared[word] = int(values[0])
            elif word == "e":
                edges.append((_node(values[0], declared), _node(values[1], declared), _cost(values[2])))
            elif word == "t":
                terminals.append(_node(values[0], declared))
            elif word in ("rootp", "root"):
                roots.append(_node(values[0], declared))
            elif word == "tp":
                prizes.append((_node(values[0], declared), _cost(values[1])))
            elif word in ("a", "arcs"):
                raise ValueError("directed instances are not supported")
        except (ValueError, IndexError) as error:
            fault = "a value is missing" if isinstance(error, IndexError) else error
            raise InputError(
                f"{path}, line {number}: {fault}. An edge is `E u v cost`, a terminal `T v` or `TP v prize`."
            ) from None
    if not 0 < declared.get("nodes", 0) <= _MOST_NODES or "terminals" not in declared:
        raise InputError(
            f"{path} is neither a relay instance in JSON nor a Steiner instance with a Graph section "
            f"(of up to {_MOST_NODES:,} nodes) and a Terminals section."
        )
    listed = len(terminals) + len(prizes)
    for word, counts in (("edges", [len(edges)]), ("terminals", [listed, listed + len(roots)])):
        if declared.get(word, counts[0]) not in counts:
            raise InputError(f"{path} declares {declared[word]} {word} but lists {counts[0]}. Is it cut short?")
    table = np.array(edges, float).reshape(-1, 3)
    terminals = roots + terminals
    pairs = np.array([(terminal, terminals[0]) for terminal in terminals[1:]], np.int64)
    no_shelters = np.full(declared["nodes"], np.inf)
    problem = CivilProblem(table[:, :2].astype(np.int64), table[:, 2], table[:, 2], no_shelters, np.inf, pairs)
    if prizes and not terminals:
        raise InputError(f"{path} has prizes but no root. Add a line `RootP v`: only rooted instances are supported.")
    return Instance(problem, 1, _with_prizes(problem, terminals, prizes) if prizes else None)


def _with_prizes(problem: CivilProblem, required: list[int], prizes: list[tuple[int, float]]) -> CoverageProblem:
    nodes = np.array(required + [node for node, _ in prizes])
    value = np.array([0.0] * len(required) + [prize for _, prize in prizes])
    towns = np.arange(len(nodes))
    options = Options(towns, nodes, np.zeros(len(nodes)), np.full(len(nodes), NO_OPTION))
    is_required = towns < len(required)
    return CoverageProblem(
        problem.node_count, problem.ends, problem.edge_cost, required[0], options, value, is_required
    )


def _node(text: str, declared: dict[str, int]) -> int:
    if not 1 <= int(text) <= declared.get("nodes", 0):
        raise ValueError(f"node {text} is not among the {declared.get('nodes', 0)} declared")
    return int(text) - 1


def _cost(text: str) -> float:
    if not 0 <= float(text) < math.inf:
        raise ValueError(f"the cost {text} is not a number from 0 up")
    return float(text)
