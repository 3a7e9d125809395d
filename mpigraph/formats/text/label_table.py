"""Numbers the labels of a file: by rank in a bitmap where they are close integers, else by a hash table."""

import os

import cython
import numpy as np
from cython.cimports.libc.string import memcmp
from cython.cimports.mpigraph.core.kinds import Ints, OutInts, OutLongs, const_u8_ptr, i32, i64, u64
from cython.cimports.mpigraph.core.machine import count_ones, trailing_zeros

from mpigraph.core.csr import Array


@cython.cclass
class LabelTable:
    """Numbers in order of first appearance. An entry is (key, start, length).

    An integer is its own key and has no length; a text is keyed by a hash, and compared where it stands.
    """

    def __init__(self) -> None:
        self.count = 0
        self.salt = int.from_bytes(os.urandom(8))
        self.slots = np.full(64, -1, np.int32)
        self.entries = np.empty(3 * 32, np.int64)

    def found(self) -> Array:
        return np.asarray(self.entries).reshape(-1, 3)[: self.count]

    def make_room(self) -> bool:
        """Grow if the table is full, and say whether it was."""
        if 2 * self.count < self.slots.shape[0]:
            return False
        entries = np.empty(6 * self.count, np.int64)
        entries[: 3 * self.count] = self.entries
        self.entries, self.slots = entries, np.full(4 * self.count, -1, np.int32)
        entry: i64
        for entry in range(self.count):
            slot: i64 = self.home(self.entries[3 * entry])
            while self.slots[slot] >= 0:
                slot = (slot + 1) & (self.slots.shape[0] - 1)
            self.slots[slot] = entry
        return True

    @cython.cfunc
    @cython.nogil
    def home(self, key: i64) -> i64:
        bits: u64 = (key ^ self.salt) * cython.cast(u64, 0x9E3779B97F4A7C15)
        bits = (bits ^ bits >> 32) * cython.cast(u64, 0xBF58476D1CE4E5B9)
        return bits >> 31 & (self.slots.shape[0] - 1)

    @cython.cfunc
    @cython.nogil
    def number(self, key: i64, text: const_u8_ptr, start: i64, length: i64) -> i32:
        """The label's number, or -1 if it is new and the table needs `make_room`."""
        place: i64
        for place in range(start, start + length):
            key = (cython.cast(u64, key) ^ text[place]) * cython.cast(u64, 0x100000001B3)
        slot: i64 = self.home(key)
        while self.slots[slot] >= 0:
            place = 3 * cython.cast(i64, self.slots[slot])
            if self.entries[place] == key and self.entries[place + 2] == length:
                if length == 0 or memcmp(text + start, text + self.entries[place + 1], length) == 0:
                    return self.slots[slot]
            slot = (slot + 1) & (self.slots.shape[0] - 1)
        if 2 * self.count == self.slots.shape[0] or self.count == 0x7FFFFFFF:
            return -1
        place = 3 * self.count
        self.entries[place], self.entries[place + 1], self.entries[place + 2] = key, start, length
        self.slots[slot] = self.count
        self.count += 1
        return self.slots[slot]


def rank_in_place(ids: OutInts, least: i64, most: i64) -> Array:
    """Replace each id by its rank among the distinct ones, and return those."""
    present: OutLongs = np.zeros((most - least) // 64 + 1, np.int64)
    before: OutInts = np.empty(present.shape[0], np.int32)
    one: u64 = 1
    count: i64 = 0
    place: i64
    offset: i64
    with cython.nogil:
        for place in range(ids.shape[0]):
            offset = ids[place] - least
            present[offset >> 6] |= one << (offset & 63)
        for place in range(present.shape[0]):
            before[place] = count
            count += count_ones(present[place])
    labels = np.empty(count, np.int64)
    distinct: OutLongs = labels
    count = 0
    for place in range(present.shape[0]):
        bits: u64 = present[place]
        while bits:
            distinct[count] = least + 64 * place + trailing_zeros(bits)
            count += 1
            bits &= bits - 1
    if count == most - least + 1:
        if least:
            np.subtract(ids, least, out=np.asarray(ids))
        return labels
    with cython.nogil:
        for place in range(ids.shape[0]):
            offset = ids[place] - least
            ids[place] = before[offset >> 6] + count_ones(present[offset >> 6] & ((one << (offset & 63)) - 1))
    return labels


def renumber(ids: OutInts, numbers: Ints) -> None:
    place: i64
    with cython.nogil:
        for place in range(ids.shape[0]):
            ids[place] = numbers[ids[place]]


def number_by_table(ids: OutInts) -> Array:
    """As `rank_in_place`, for ids that lie too far apart for a bitmap."""
    table: LabelTable = LabelTable()
    place: i64
    for place in range(ids.shape[0]):
        if 2 * table.count == table.slots.shape[0]:
            table.make_room()
        ids[place] = table.number(ids[place], cython.NULL, 0, 0)
    labels, numbers = np.unique(table.found()[:, 0], return_inverse=True)
    renumber(ids, numbers.astype(np.int32))
    return labels
