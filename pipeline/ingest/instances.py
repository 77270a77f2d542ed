"""Reads Steiner instances (SteinLib and PACE) and relay instances."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field, ValidationError

from ...solvers.civil import CivilProblem
from ..support.errors import InputError, some_of
from ..support.text import read_text

_Amount = Annotated[float, Field(ge=0, allow_inf_nan=False)]
_Node = Annotated[int, Field(ge=0)]
_MOST_NODES = 50_000_000


@dataclass(frozen=True)
class Instance:
    problem: CivilProblem
    first_node: int  # what the file calls node 0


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
            f"{''.join(f'[{it}]' if isinstance(it, int) else it for it in fault['loc'])} {fault['msg']}"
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
    ends, pairs = edges[:, :2].astype(np.int64), np.array(data.pairs, np.int64)
    return Instance(CivilProblem(ends, edges[:, 2], edges[:, 3], shelter_cost, data.reach, pairs), 0)


def _steiner(text: str, path: Path) -> Instance:
    declared, edges, terminals, section = {}, [], [], ""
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
            elif word in ("a", "arcs", "tp"):
                raise ValueError("directed and prize-collecting instances are not supported")
        except (ValueError, IndexError) as error:
            fault = "a value is missing" if isinstance(error, IndexError) else error
            raise InputError(f"{path}, line {number}: {fault}. An edge is `E u v cost`, a terminal `T v`.") from None
    if not 0 < declared.get("nodes", 0) <= _MOST_NODES or "terminals" not in declared:
        raise InputError(
            f"{path} is neither a relay instance in JSON nor a Steiner instance with a Graph section "
            f"(of up to {_MOST_NODES:,} nodes) and a Terminals section."
        )
    for word, found in (("edges", edges), ("terminals", terminals)):
        if declared.get(word, len(found)) != len(found):
            raise InputError(f"{path} declares {declared[word]} {word} but lists {len(found)}. Is it cut short?")
    table = np.array(edges, float).reshape(-1, 3)
    pairs = np.array([(terminal, terminals[0]) for terminal in terminals[1:]], np.int64)
    no_shelters = np.full(declared["nodes"], np.inf)
    return Instance(
        CivilProblem(table[:, :2].astype(np.int64), table[:, 2], table[:, 2], no_shelters, np.inf, pairs), 1
    )


def _node(text: str, declared: dict[str, int]) -> int:
    if not 1 <= int(text) <= declared.get("nodes", 0):
        raise ValueError(f"node {text} is not among the {declared.get('nodes', 0)} declared")
    return int(text) - 1


def _cost(text: str) -> float:
    if not 0 <= float(text) < math.inf:
        raise ValueError(f"the cost {text} is not a number from 0 up")
    return float(text)
