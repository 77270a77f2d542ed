"""The labels of a relay search. Those waiting at a node form a list in which none dominates another."""

from typing import NamedTuple

import numpy as np

from ..common.heap import Heap, new_heap, pop, push
from ..common.kernel import Floats, Ints, inner_kernel, kernel


class Labels(NamedTuple):
    least_used: Floats  # by node: the least reach used by a settled label
    cheapest: Ints  # by node: the head of its waiting list
    heap: Heap  # nodes, by the key of that head
    made: Ints  # one element
    key: Floats
    used: Floats
    node: Ints
    parent: Ints
    step: Ints
    dearer: Ints  # the next label in the waiting list


def new_labels(node_count: int) -> Labels:
    room = 16 * node_count  # pages that are never touched cost nothing
    return Labels(
        np.full(node_count, np.inf),
        np.full(node_count, -1, np.int64),
        new_heap(node_count),
        np.zeros(1, np.int64),
        np.empty(room),
        np.empty(room),
        *(np.empty(room, np.int64) for _ in range(4)),
    )


@kernel
def doubled(labels: Labels) -> Labels:
    """Make room for twice as many labels."""
    return Labels(
        labels.least_used,
        labels.cheapest,
        labels.heap,
        labels.made,
        _doubled(labels.key),
        _doubled(labels.used),
        _doubled(labels.node),
        _doubled(labels.parent),
        _doubled(labels.step),
        _doubled(labels.dearer),
    )


@kernel
def _doubled(array: np.ndarray) -> np.ndarray:
    larger = np.empty(2 * len(array), array.dtype)
    for index in range(len(array)):
        larger[index] = array[index]
    return larger


@inner_kernel
def offer(labels: Labels, node: int, key: float, used: float, parent: int, step: int) -> None:
    """Add a label unless a waiting one dominates it, and drop those that it dominates."""
    before = -1
    after = labels.cheapest[node]
    while after >= 0 and labels.key[after] < key:
        if labels.used[after] <= used:
            return
        before = after
        after = labels.dearer[after]
    if after >= 0 and labels.key[after] == key and labels.used[after] <= used:
        return
    while after >= 0 and labels.used[after] >= used:
        after = labels.dearer[after]
    label = labels.made[0]
    labels.made[0] += 1
    labels.key[label] = key
    labels.used[label] = used
    labels.node[label] = node
    labels.parent[label] = parent
    labels.step[label] = step
    labels.dearer[label] = after
    if before >= 0:
        labels.dearer[before] = label
    else:
        labels.cheapest[node] = label
        push(labels.heap, node, key)


@inner_kernel
def take_cheapest(labels: Labels) -> int:
    node = pop(labels.heap)
    label = labels.cheapest[node]
    following = labels.dearer[label]
    labels.cheapest[node] = following
    if following >= 0:
        push(labels.heap, node, labels.key[following])
    return label
