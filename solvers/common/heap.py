"""A binary heap of items by key, in which a key can be lowered."""

from typing import NamedTuple

import numpy as np

from .kernel import Floats, Ints, inner_kernel, kernel


class Heap(NamedTuple):
    keys: Floats
    items: Ints
    slot_of: Ints  # -1 for an item that is not in the heap
    size: Ints  # one element


@kernel
def new_heap(item_count: int) -> Heap:
    slot_of = np.empty(item_count, np.int64)
    slot_of[:] = -1
    return Heap(np.empty(item_count), np.empty(item_count, np.int64), slot_of, np.zeros(1, np.int64))


@inner_kernel
def push(heap: Heap, item: int, key: float) -> None:
    """Add an item, or lower its key."""
    keys, items, slot_of, size = heap
    slot = slot_of[item]
    if slot < 0:
        slot = size[0]
        size[0] += 1
    while slot > 0:
        parent = (slot - 1) >> 1
        if keys[parent] <= key:
            break
        keys[slot] = keys[parent]
        items[slot] = items[parent]
        slot_of[items[slot]] = slot
        slot = parent
    keys[slot] = key
    items[slot] = item
    slot_of[item] = slot


@inner_kernel
def pop(heap: Heap) -> int:
    """Take out the item with the least key."""
    keys, items, slot_of, size = heap
    least = items[0]
    size[0] -= 1
    count = size[0]
    key = keys[count]
    item = items[count]
    slot = 0
    while 2 * slot + 1 < count:
        child = 2 * slot + 1
        child += keys[child + 1] < keys[child]  # past the end lies the item that is being placed
        if key <= keys[child]:
            break
        keys[slot] = keys[child]
        items[slot] = items[child]
        slot_of[items[slot]] = slot
        slot = child
    keys[slot] = key
    items[slot] = item
    slot_of[item] = slot
    slot_of[least] = -1
    return least


@inner_kernel
def clear(heap: Heap) -> None:
    for slot in range(heap.size[0]):
        heap.slot_of[heap.items[slot]] = -1
    heap.size[0] = 0
