"""What a stored graph is checked with: checksums, and the validity of its arrays. Each is one pass."""

import cython
import numpy as np
from cython.cimports.libc.string import memcpy
from cython.cimports.mpigraph.core.kinds import Bytes, Ints, Longs, OutLongs, const_u8_ptr, i32, i64, u32, u64
from cython.cimports.mpigraph.core.machine import prefetch

from mpigraph.core.csr import Array, Csr

_P1 = cython.declare(u64, 0x9E3779B185EBCA87)
_P2 = cython.declare(u64, 0xC2B2AE3D27D4EB4F)
_P3 = cython.declare(u64, 0x165667B19E3779F9)
_P4 = cython.declare(u64, 0x85EBCA77C2B2AE63)


@cython.cfunc
@cython.nogil
def _rotated(bits: u64, turn: cython.int) -> u64:
    return bits << turn | bits >> (64 - turn)


@cython.cfunc
@cython.nogil
def _absorbed(lane: u64, word: u64) -> u64:
    return _rotated(lane + word * _P2, 31) * _P1


@cython.cfunc
@cython.nogil
def _word(data: const_u8_ptr) -> u64:
    word: u64 = 0
    memcpy(cython.address(word), data, 8)
    return word


@cython.cfunc
@cython.nogil
def _avalanche(bits: u64) -> u64:
    bits = (bits ^ bits >> 33) * _P2
    bits = (bits ^ bits >> 29) * _P3
    return bits ^ bits >> 32


@cython.cfunc
@cython.nogil
def _xxh64(data: const_u8_ptr, length: i64) -> u64:
    """Yann Collet's XXH64 with seed 0, for a length that is a positive multiple of 32."""
    a: u64 = _P1 + _P2
    b: u64 = _P2
    c: u64 = 0
    d: u64 = 0 - _P1
    at: i64
    for at in range(0, length, 32):
        prefetch(data + at + 2048)  # the processor's own guess stops at each page
        a, b = _absorbed(a, _word(data + at)), _absorbed(b, _word(data + at + 8))
        c, d = _absorbed(c, _word(data + at + 16)), _absorbed(d, _word(data + at + 24))
    digest: u64 = _rotated(a, 1) + _rotated(b, 7) + _rotated(c, 12) + _rotated(d, 18)
    digest = (digest ^ _absorbed(0, a)) * _P1 + _P4
    digest = (digest ^ _absorbed(0, b)) * _P1 + _P4
    digest = (digest ^ _absorbed(0, c)) * _P1 + _P4
    digest = (digest ^ _absorbed(0, d)) * _P1 + _P4
    return _avalanche(digest + length)


def checksums(data: Bytes, piece: i64) -> Array:
    """A checksum for each piece. All lengths are multiples of 32."""
    found = np.empty((data.shape[0] + piece - 1) // piece, np.int64)
    sums: OutLongs = found
    number: i64
    with cython.nogil:
        for number in range(sums.shape[0]):
            start: i64 = number * piece
            sums[number] = _xxh64(cython.address(data[start]), min(piece, data.shape[0] - start))
    return found


def row_fault(offsets: Longs, heads: Ints, first: i64, vertices: u32, is_sorted: bool) -> str | None:
    """What is wrong with rows `first` and on, whose offsets rise from 0 to the number of heads."""
    strays: u32 = 0
    loops: u32 = 0
    disorder: u32 = 0
    row: i64
    arc: i64
    with cython.nogil:
        for row in range(offsets.shape[0] - 1):
            previous: i32 = -1
            tail: i32 = first + row
            for arc in range(offsets[row], offsets[row + 1]):
                disorder |= heads[arc] <= previous
                previous = heads[arc]
                loops |= previous == tail
                strays |= cython.cast(u32, previous) >= vertices
    if strays:
        return "an arc leads to no vertex"
    return (
        "a row is not sorted, or repeats an arc"
        if disorder and is_sorted
        else "it has a loop"
        if loops
        else None
    )


def are_inverse(number: Ints, vertex: Ints, salt: u64) -> bool:
    """Whether both list the same pairs of a vertex and a number: by a sum of hashes, which reads in order."""
    n: u32 = number.shape[0]
    strays: u32 = 0
    total: u64 = 0
    i: u64
    for i in range(n):
        strays |= (cython.cast(u32, number[i]) >= n) | (cython.cast(u32, vertex[i]) >= n)
        total += _avalanche((i << 32 | number[i]) ^ salt) - _avalanche(
            (cython.cast(u64, vertex[i]) << 32 | i) ^ salt
        )
    return not (strays or total)


def asymmetry(offsets: Longs, heads: Ints, weights: Longs, first: i64, salt: u64) -> int:
    """A hash of each arc that its reverse cancels, summed: 0 if symmetric, and almost never else."""
    total: u64 = 0
    row: i64
    arc: i64
    with cython.nogil:
        for row in range(offsets.shape[0] - 1):
            tail: u64 = first + row
            for arc in range(offsets[row], offsets[row + 1]):
                head: u64 = heads[arc]
                mixed: u64 = ((min(tail, head) << 32 | max(tail, head)) ^ salt) * _P1
                mixed ^= mixed >> 32
                if weights.shape[0]:
                    mixed += _rotated(weights[arc] * _P3, 29)
                mixed *= _P2
                mixed ^= mixed >> 29
                downward: u64 = 0 - cython.cast(u64, head < tail)
                total += (mixed ^ downward) - downward
    return total


def is_column(array: object, kinds: tuple[type, ...], length: int | None = None) -> bool:
    """Whether it is an array that a kernel can read as one of these types."""
    if not (isinstance(array, np.ndarray) and array.ndim == 1 and array.dtype in kinds):
        return False
    return array.flags.c_contiguous and (length is None or length == len(array))


def are_below(indices: Array, limit: int) -> bool:
    return not len(indices) or bool(
        indices.dtype.kind in "iu" and 0 <= indices.min() <= indices.max() < limit
    )


def graph_fault(csr: Csr, vertices: int, directed: bool) -> str | None:
    """Why these cannot be the arrays of a `Graph`, or None."""
    offsets, heads, weights = csr.offsets, csr.heads, csr.weights
    if not (is_column(offsets, (np.int64,), vertices + 1) and is_column(heads, (np.int32,))):
        return "its arrays have the wrong type or length"
    if offsets[0] != 0 or offsets[vertices] != len(heads) or (offsets[1:] < offsets[:vertices]).any():
        return "its offsets do not rise from 0 to the number of arcs"
    if weights is not None:
        if not (is_column(weights, (np.int64, np.float64), len(heads)) and np.isfinite(weights).all()):
            return "it lacks a finite weight for each arc"
    if fault := row_fault(offsets, heads, 0, vertices, True):
        return fault
    bits = np.empty(0, np.int64) if weights is None else weights.view(np.int64)
    if not directed and asymmetry(offsets, heads, bits, 0, 0):
        return "it is undirected, but an arc lacks a reverse of the same weight"
    return None
