"""Collects the scores of one chunk, at a cost that depends only on the slots it touches."""

from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import const_f64_ptr, const_i32_ptr, f64_ptr, i64, i64_ptr
from cython.cimports.mpigraph.core.workspace import Workspace


@cython.final
@cython.cclass
class Tally(Workspace):
    def __init__(self, slots: int) -> None:
        self.terms = np.empty(slots + 1, np.int64), np.empty(slots)
        self.touched, self.values = self.longs(self.terms[0]), self.reals(self.terms[1])
        self.by_slot = np.zeros(slots)
        self.scores = self.reals(self.by_slot)
        self.count = 0

    @cython.cfunc
    @cython.nogil
    def add(self, slot: i64, value: cython.double) -> cython.void:
        before: cython.double = self.scores[slot]
        self.touched[self.count] = slot
        self.count += (before == 0) & (value > 0)
        self.scores[slot] = before + value

    @cython.cfunc
    @cython.nogil
    def add_all(
        self, slots: const_i32_ptr, values: const_f64_ptr, count: i64, first_slot: i64
    ) -> cython.void:
        scores: f64_ptr = self.scores + first_slot
        touched: i64_ptr = self.touched
        used: i64 = self.count
        i: i64
        for i in range(count):
            before: cython.double = scores[slots[i]]
            scores[slots[i]] = before + values[i]
            touched[used] = first_slot + slots[i]
            used += (before == 0) & (values[i] > 0)
        self.count = used

    @cython.cfunc
    @cython.nogil
    def add_and_clear(self, slots: i64_ptr, values: f64_ptr, count: i64) -> cython.void:
        """Without `slots`, each value's place is its slot."""
        i: i64
        for i in range(count):
            self.add(i if slots == cython.NULL else slots[i], values[i])
            values[i] = 0

    def take(self) -> tuple[Any, Any]:
        """The touched slots and their scores, valid until the next `add`. Starts afresh."""
        count: i64 = self.count
        i: i64
        with cython.nogil:
            for i in range(count):
                self.values[i] = self.scores[self.touched[i]]
                self.scores[self.touched[i]] = 0
        self.count = 0
        return self.terms[0][:count], self.terms[1][:count]
