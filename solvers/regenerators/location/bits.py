"""Sets of nodes as rows of 64-bit words."""

from typing import Any

import numpy as np
from numba.core.types import boolean
from numba.extending import intrinsic

from ...common.kernel import Flags, Ints, inner_kernel


def pack(flags: Flags) -> Ints:
    """A set, or one for each row."""
    padded = np.zeros((*flags.shape[:-1], (flags.shape[-1] + 63) // 64 * 64), bool)
    padded[..., : flags.shape[-1]] = flags
    return np.packbits(padded, axis=-1, bitorder="little").view("<i8")


def unpack(bits: Ints, length: int) -> Flags:
    return np.unpackbits(bits.view(np.uint8), axis=-1, count=length, bitorder="little").view(bool)


def _ones(_: Any, word: Any) -> Any:
    return word(word), lambda _context, builder, _signature, values: builder.ctpop(values[0])


def _lowest(_: Any, word: Any) -> Any:
    return word(word), lambda context, builder, _signature, values: builder.cttz(
        values[0], context.get_constant(boolean, False)
    )


ones: Any = intrinsic(_ones)
lowest: Any = intrinsic(_lowest)


@inner_kernel
def has(bits: Ints, node: int) -> bool:
    return (bits[node >> 6] >> (node & 63)) & 1 != 0


@inner_kernel
def add(bits: Ints, node: int) -> None:
    bits[node >> 6] |= 1 << (node & 63)


@inner_kernel
def drop(bits: Ints, node: int) -> None:
    bits[node >> 6] &= ~(1 << (node & 63))


@inner_kernel
def clear(bits: Ints) -> None:
    for word in range(len(bits)):
        bits[word] = 0


@inner_kernel
def assign(bits: Ints, other: Ints) -> None:
    for word in range(len(bits)):
        bits[word] = other[word]


@inner_kernel
def unite(bits: Ints, other: Ints) -> None:
    for word in range(len(bits)):
        bits[word] |= other[word]


@inner_kernel
def intersect(bits: Ints, other: Ints) -> None:
    for word in range(len(bits)):
        bits[word] &= other[word]


@inner_kernel
def subtract(bits: Ints, other: Ints) -> None:
    for word in range(len(bits)):
        bits[word] &= ~other[word]


@inner_kernel
def count_common(bits: Ints, other: Ints) -> int:
    total = 0
    for word in range(len(bits)):
        total += ones(bits[word] & other[word])
    return total


@inner_kernel
def size(bits: Ints) -> int:
    return count_common(bits, bits)


@inner_kernel
def first_outside(bits: Ints, other: Ints) -> int:
    """The lowest member of `bits` that `other` lacks, or -1."""
    for word in range(len(bits)):
        rest = bits[word] & ~other[word]
        if rest:
            return word * 64 + lowest(rest)
    return -1


@inner_kernel
def list_common(bits: Ints, other: Ints, room: Ints) -> int:
    """Write the members of both sets to the start of `room`, and return how many they are."""
    count = 0
    for word in range(len(bits)):
        rest = bits[word] & other[word]
        while rest:
            bit = lowest(rest)
            rest ^= 1 << bit
            room[count] = word * 64 + bit
            count += 1
    return count


@inner_kernel
def members(bits: Ints, room: Ints) -> int:
    return list_common(bits, bits, room)
