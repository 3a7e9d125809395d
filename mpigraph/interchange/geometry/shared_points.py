"""Finds the points that lines share, in time linear in their number."""

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import (
    Ints,
    Longs,
    OutBytes,
    OutInts,
    OutLongs,
    const_i32_ptr,
    i32,
    i64,
    u64,
)
from cython.cimports.mpigraph.core.machine import prefetch

from mpigraph.core.csr import Array

_AHEAD = cython.declare(i64, 16)
_GOLDEN = cython.declare(u64, 0x9E3779B97F4A7C15)


def number_places(points: Array) -> tuple[Array, int]:
    """For each point a number, which is the same wherever x and y are; and how many numbers there are."""
    bits: Longs = (points[:, :2] + 0.0).ravel().view(np.int64)  # adding makes -0 into 0
    count: i64 = len(points)
    slot_bits: cython.int = int(2 * count + 1).bit_length()
    first_point: OutInts = np.full(1 << int(slot_bits), -1, np.int32)
    numbers = np.empty(count, np.int32)
    place: OutInts = numbers
    places: i32 = 0
    point: i64
    with cython.nogil:
        for point in range(count):
            if point + _AHEAD < count:
                later: u64 = _mixed(_mixed(bits[2 * (point + _AHEAD)]) ^ bits[2 * (point + _AHEAD) + 1])
                prefetch(cython.address(first_point[later >> (64 - slot_bits)]))
            x: i64 = bits[2 * point]
            y: i64 = bits[2 * point + 1]
            slot: i64 = _mixed(_mixed(x) ^ y) >> (64 - slot_bits)
            other: i64 = first_point[slot]
            while other >= 0 and (bits[2 * other] != x or bits[2 * other + 1] != y):
                slot = (slot + 1) & (first_point.shape[0] - 1)
                other = first_point[slot]
            if other < 0:
                first_point[slot], place[point] = point, places
                places += 1
            else:
                place[point] = place[other]
    return numbers, places


def inner_junctions(place: Ints, places: i64, starts: Longs) -> Array:
    """The inner points at which another line ends, crosses or parts, and does not just run alongside."""
    is_junction: OutBytes = np.zeros(places, np.uint8)
    neighbours: OutLongs = np.full(places, -1, np.int64)  # those on the first line through the place
    marks = np.zeros(place.shape[0], np.uint8)
    is_inner: OutBytes = marks
    numbers: const_i32_ptr = cython.address(place[0])
    line: i64
    point: i64
    with cython.nogil:
        for line in range(starts.shape[0] - 1):
            first: i64 = starts[line]
            last: i64 = starts[line + 1] - 1
            is_junction[place[first]] = is_junction[place[last]] = True
            point = _next_place(numbers, first, last)
            after: i64 = _next_place(numbers, point, last)
            while after <= last:
                one: i64 = min(place[point - 1], place[after])
                pair: i64 = one << 32 | max(place[point - 1], place[after])
                if neighbours[place[point]] < 0:
                    neighbours[place[point]] = pair
                is_junction[place[point]] |= neighbours[place[point]] != pair
                is_inner[point] = True
                point, after = after, _next_place(numbers, after, last)
        for point in range(place.shape[0]):
            is_inner[point] &= is_junction[place[point]]
    return np.flatnonzero(marks)


@cython.cfunc
@cython.nogil
def _next_place(place: const_i32_ptr, point: i64, last: i64) -> i64:
    """The next point of the line that lies elsewhere, or one beyond the last."""
    after: i64 = point + 1
    while after <= last and place[after] == place[point]:
        after += 1
    return after


@cython.cfunc
@cython.nogil
def _mixed(bits: u64) -> u64:
    bits = (bits ^ bits >> 32) * _GOLDEN
    return (bits ^ bits >> 29) * _GOLDEN
