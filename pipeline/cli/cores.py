"""fibreplan cores"""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ..support.errors import some_of
from ..support.text import distance
from .options import Seed, TimeLimit

if TYPE_CHECKING:
    from ..existing.cores import Cores

_MOST_PAIRS_SHOWN = 15


def cores(
    edge_nodes: Annotated[
        str, typer.Option(metavar="A,B,C", help="Where traffic starts and ends. Put quotes around a name with a comma.")
    ],
    count: Annotated[int, typer.Option(metavar="N", min=0, help="How many core nodes to choose.")],
    hops: Annotated[int, typer.Option(metavar="H", min=1, help="The most links on a path.")],
    network: Annotated[
        Path | None, typer.Argument(help="A CSV of u,v,km, node-link JSON, GraphML, a line layer or a design folder.")
    ] = None,
    objective: Annotated[
        Literal["dist", "path"], typer.Option(help="Minimise the longest link, or the longest path.")
    ] = "dist",
    method: Annotated[Literal["auto", "tabu", "exact"], typer.Option(help="exact is the paper's MILP.")] = "auto",
    distances: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A matrix of link lengths, with names in the first row and column."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the answer as JSON.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the answer, GeoJSON and a map here.")] = None,
    time_limit: TimeLimit = None,
    seed: Seed = 0,
) -> None:
    """Choose core nodes that give each pair of edge nodes two disjoint paths."""
    from ..existing.cores import place_cores
    from ..existing.output import require_answer_folder
    from ..support.report import log

    if out:
        require_answer_folder(out)
    answer = place_cores(
        network,
        edge_nodes=edge_nodes,
        count=count,
        hops=hops,
        objective=objective,
        method=method,
        distances=distances,
        time_limit=time_limit,
        seed=seed,
    )
    if out:
        log.info(f"The files are in {answer.save(out).resolve()}")
    print(json.dumps(answer.summary()) if as_json else _in_words(answer))


def _in_words(answer: "Cores") -> str:
    lines = [f"Core nodes: {', '.join(answer.cores) or 'none'}", *(f"{name}: {fact}" for name, fact in answer.facts())]
    shown = sorted(answer.paths, key=lambda path: not path.shared_links)[:_MOST_PAIRS_SHOWN]
    for pair in shown:
        lines += ["", pair.label]
        lines.append(f"  primary  {' > '.join(pair.primary)} ({distance(1000 * sum(pair.primary_km))})")
        lines.append(f"  backup   {' > '.join(pair.backup)} ({distance(1000 * sum(pair.backup_km))})")
        if pair.shared_links:
            lines.append(f"  both use {some_of(f'{u} - {v}' for u, v in pair.shared_links)}")
    if len(shown) < len(answer.paths):
        lines += ["", f"These are {len(shown)} of {len(answer.paths):,} pairs. --json prints them all."]
    return "\n".join(lines)
