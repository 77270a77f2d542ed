import gzip
import json
from pathlib import Path

import pytest

SPUR = {
    "reach": 70,
    "shelter_costs": [None, None, None, 7],
    "edges": [[0, 1, 50, 5], [1, 2, 50, 5], [1, 3, 10, 3]],
    "pairs": [[0, 2]],
}
STEINER = (
    "SECTION Graph\nNodes 3\nEdges 3\nE 1 2 1\nE 2 3 1\nE 1 3 5\nEND\nSECTION Terminals\nTerminals 2\nT 1\nT 3\nEND"
)


@pytest.mark.parametrize(("method", "cost"), [("path", 23), ("h1", 20), ("h2", 20), ("auto", 20)])
def test_a_relay_instance(fibreplan, method, cost):
    Path("spur.json").write_text(json.dumps(SPUR))
    answer = json.loads(fibreplan("solve", "spur.json", "--method", method).out)
    assert (answer["cost"], answer["shelters"]) == (cost, [3])


def test_a_gzipped_steiner_instance_keeps_its_numbering(fibreplan):
    Path("small.gr.gz").write_bytes(gzip.compress(STEINER.encode()))
    answer = json.loads(fibreplan("solve", "small.gr.gz").out)
    assert (answer["cost"], answer["edges"]) == (2, [[1, 2], [2, 3]])


@pytest.mark.parametrize(
    ("text", "status", "words"),
    [
        (json.dumps(SPUR | {"reach": 55}), 1, "nodes 0 and 2"),
        (json.dumps(SPUR | {"pairs": [[0, 9]]}), 2, "pairs[0] names node 9"),
        (STEINER.replace("E 2 3 1", "E 2 3"), 2, "line 5"),
        (STEINER.replace("E 2 3 1\n", ""), 2, "declares 3 edges but lists 2"),
    ],
)
def test_a_bad_instance_is_explained(fibreplan, text, status, words):
    Path("instance").write_text(text)
    outcome = fibreplan("solve", "instance")
    assert outcome.status == status and words in outcome.err
