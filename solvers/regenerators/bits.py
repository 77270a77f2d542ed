"""Sets of nodes as rows of 64-bit words."""

from typing import Any

import numpy as np
from numba.core.types import boolean
from numba.extending import intrinsic

from ..common.compiling import is_compiling_off
from ..common.kernel import Flags, Ints, inner_kernel


def pack(flags: Flags) -> Ints:
    """Pack flags into a set, or each row of flags into one."""
    *rows, length = flags.shape
    word_count = (length + 63) // 64
    padded = np.zeros((*rows, 64 * word_count), bool)
    padded[..., :length] = flags
    return np.packbits(padded, axis=-1, bitorder="little").view("<i8")


def unpack(bits: Ints, length: int) -> Flags:
    return np.unpackbits(bits.view(np.uint8), axis=-1, count=length, bitorder="little").view(bool)


def _ones(_: Any, word: Any) -> Any:
    """Count the bits that are set in a word, in one instruction."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.ctpop(values[0])

    return word(word), emit


def _lowest(_: Any, word: Any) -> Any:
    """Find the lowest bit that is set in a word, in one instruction."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], context.get_constant(boolean, False))

    return word(word), emit


def _ones_in_python(word: int) -> int:
    return (int(word) % 2**64).bit_count()


def _lowest_in_python(word: int) -> int:
    return (int(word) & -int(word)).bit_length() - 1


ones: Any = _ones_in_python if is_compiling_off() else intrinsic(_ones)
lowest: Any = _lowest_in_python if is_compiling_off() else intrinsic(_lowest)


@inner_kernel
def has(bits: Ints, node: int) -> bool:
    return (bits[node >> 6] >> (node & 63)) & 1 != 0


@inner_kernel
def add(bits: Ints, node: int) -> None:
    bits[node >> 6] |= np.int64(1) << (node & 63)


@inner_kernel
def drop(bits: Ints, node: int) -> None:
    bits[node >> 6] &= ~(np.int64(1) << (node & 63))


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
    """Find the lowest member of `bits` that `other` lacks, or -1."""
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
            rest ^= np.int64(1) << bit
            room[count] = word * 64 + bit
            count += 1
    return count


@inner_kernel
def members(bits: Ints, room: Ints) -> int:
    """Write the members to the start of `room`, and return how many they are."""
    return list_common(bits, bits, room)
