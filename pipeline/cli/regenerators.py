"""fibreplan regenerators"""

import json
from pathlib import Path
from typing import Annotated

import typer

from ..support.errors import counted
from .options import Seed, TimeLimit

_METHODS = (
    "auto or exact. For terminals also greedy, h1, h2, grasp-greedy, grasp-h1, grasp-h2, brkga and gh; for routes "
    "tree, ring and set-cover; for requests all-to-all and steiner-forest."
)


def regenerators(
    network: Annotated[Path, typer.Argument(help="A CSV of u,v,km, node-link JSON, GraphML, GIS lines or a design.")],
    reach_km: Annotated[float | None, typer.Option(metavar="X", help="How far a signal runs.")] = None,
    reach_hops: Annotated[int | None, typer.Option(metavar="N", help="Or over how many links.")] = None,
    method: Annotated[str, typer.Option(metavar="M", help=_METHODS)] = "auto",
    candidates: Annotated[str | None, typer.Option(metavar="A,B|FILE", help="Where sites may be.")] = None,
    terminals: Annotated[str | None, typer.Option(metavar="A,B|FILE", help="Who must communicate.")] = None,
    routes: Annotated[Path | None, typer.Option(metavar="FILE", help="Fixed routes, the nodes of one a line.")] = None,
    requests: Annotated[str | None, typer.Option(metavar="FILE|all", help="Pairs to serve, one a line.")] = None,
    site_limit: Annotated[int | None, typer.Option(metavar="K", help="The most regenerators at a site.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the answer as JSON.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the answer, GeoJSON and a map.")] = None,
    time_limit: TimeLimit = None,
    seed: Seed = 0,
) -> None:
    """Place the fewest regenerators on an existing network."""
    from ..existing.output import require_answer_folder
    from ..existing.regenerators import place_regenerators
    from ..support.report import log

    if out:
        require_answer_folder(out)
    answer = place_regenerators(
        network,
        reach_km=reach_km,
        reach_hops=reach_hops,
        method=method,
        candidates=candidates,
        terminals=terminals,
        routes=routes,
        requests=requests,
        site_limit=site_limit,
        time_limit=time_limit,
        seed=seed,
    )
    if out:
        log.info(f"The files are in {answer.save(out).resolve()}")
    if as_json:
        print(json.dumps(answer.summary()))
    elif not answer.sites:
        print("No regenerator is needed.")
    else:
        proof = (
            "which is proven optimal" if answer.optimal else f"where no placement has fewer than {answer.lower_bound}"
        )
        print(f"{counted(len(answer.sites), 'regenerator site')}, {proof}:\n  " + "\n  ".join(answer.sites))
