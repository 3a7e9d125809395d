"""Arrays to lines of text, for the writers."""

import cython
import numpy as np
from cython.cimports.libc.string import memcpy
from cython.cimports.mpigraph.core.kinds import Bytes, Ints, Longs, i64, u8, u8_ptr, u64

from mpigraph.core.csr import Array, offsets_of

_LONGEST_NUMBER = cython.declare(i64, 32)


@cython.final
@cython.cclass
class Cells:
    """Things to print: int64 in units of 10^-decimals, or ready texts."""

    numbers: Longs  # for texts, where each starts
    text: Bytes
    are_texts: cython.bint
    decimals: i64

    def __init__(self, items: Array | list[str], decimals: i64 = 0) -> None:
        self.are_texts, self.decimals = isinstance(items, list), decimals
        if self.are_texts:
            encoded = [item.encode() for item in items]
            self.numbers = offsets_of(np.array([len(item) for item in encoded], np.int64))
            self.text = b"".join(encoded)
        else:
            self.numbers = np.ascontiguousarray(items, np.int64)

    @cython.cfunc
    def room(self, item: i64) -> i64:
        return 1 + (self.numbers[item + 1] - self.numbers[item] if self.are_texts else _LONGEST_NUMBER)

    @cython.cfunc
    def put(self, item: i64, out: u8_ptr, after: u8) -> i64:
        """Print an item and one more byte, and return their length."""
        length: i64
        if self.are_texts:
            length = self.room(item) - 1
            memcpy(out, cython.address(self.text[self.numbers[item]]), length)
        else:
            length = _put_number(self.numbers[item], self.decimals, out)
        out[length] = after
        return length + 1


@cython.cfunc
def _put_number(value: i64, decimals: i64, out: u8_ptr) -> i64:
    rest: u64 = 0 - cython.cast(u64, value) if value < 0 else cython.cast(u64, value)
    while decimals and rest % 10 == 0:
        rest //= 10
        decimals -= 1
    digits = cython.declare(u8[32])
    count: i64 = 0
    while rest or count <= decimals:
        digits[count] = ord("0") + rest % 10
        rest //= 10
        count += 1
    out[0] = ord("-")
    length: i64 = value < 0
    while count:
        if count == decimals:
            out[length] = ord(".")
            length += 1
        count -= 1
        out[length] = digits[count]
        length += 1
    return length


def edge_lines(
    names: Cells, tails: Ints, heads: Ints, weights: Cells | None, separator: u8, before: bytes, after: bytes
) -> bytearray:
    """A line for each edge. `after` includes the line's end."""
    size: i64 = 0
    edge: i64
    for edge in range(tails.shape[0]):
        size += names.room(tails[edge]) + names.room(heads[edge]) + len(before) + len(after)
        size += 0 if weights is None else weights.room(edge)
    lines = bytearray(size)
    out: u8_ptr = lines
    at: i64 = 0
    for edge in range(tails.shape[0]):
        memcpy(out + at, cython.cast(cython.p_char, before), len(before))
        at += len(before)
        at += names.put(tails[edge], out + at, separator)
        at += names.put(heads[edge], out + at, separator)
        if weights is not None:
            at += weights.put(edge, out + at, separator)
        memcpy(out + at - 1, cython.cast(cython.p_char, after), len(after))
        at += len(after) - 1
    return lines[:at]


def vertex_lines(
    names: Cells,
    first: i64,
    offsets: Longs,
    heads: Ints,
    weights: Cells | None,
    separator: u8,
    own: cython.bint,
) -> bytearray:
    """A line for each vertex from `first` on: its `own` name if asked, then neighbours and weights."""
    size: i64 = 0
    row: i64
    arc: i64
    for row in range(offsets.shape[0] - 1):
        size += names.room(first + row)
    for arc in range(heads.shape[0]):
        size += names.room(heads[arc]) + (0 if weights is None else weights.room(arc))
    lines = bytearray(size)
    out: u8_ptr = lines
    at: i64 = 0
    for row in range(offsets.shape[0] - 1):
        if own:
            at += names.put(first + row, out + at, separator)
        elif offsets[row] == offsets[row + 1]:
            at += 1
        for arc in range(offsets[row], offsets[row + 1]):
            at += names.put(heads[arc], out + at, separator)
            if weights is not None:
                at += weights.put(arc, out + at, separator)
        out[at - 1] = ord("\n")
    return lines[:at]
