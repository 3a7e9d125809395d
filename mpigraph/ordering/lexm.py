"""LEX M (Rose, Tarjan and Lueker, 1976): a minimal elimination order in O(n·e) time and O(n) workspace.

As in LEX P, each step numbers the vertex v of largest label, the first of them on a tie. But the number goes
to every unnumbered w that v reaches through unnumbered vertices whose labels are all below w's. No other
order's fill is then a proper subset of this one's.

A label is kept as its rank among the labels in use, 0 being the empty one. A step is select, search, relabel.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.stdint import INT32_MAX
from cython.cimports.mpigraph.core.kinds import Ints, Longs, OutBytes, OutInts, i32, i64

from mpigraph.core.csr import Csr


@cython.final
@cython.cclass
class _LexM:
    offsets: Longs
    heads: Ints
    rank: OutInts  # by vertex
    gains: OutBytes  # whether its label gets this step's number
    reached_at: OutInts  # the last step that reached it; INT32_MAX once numbered
    next_waiting: OutInts
    waiting: OutInts  # by rank: a list of vertices to search on from when that rank's turn comes
    queue: OutInts
    labelled: OutInts  # the unnumbered vertices whose labels are not empty
    labelled_count: i32
    ranks: i32
    new_rank: OutInts
    first_unnumbered: i32

    def __init__(self, csr: Csr) -> None:
        n = csr.num_vertices
        self.offsets, self.heads = csr.offsets, csr.heads
        self.rank, self.reached_at, self.next_waiting, self.queue, self.labelled = np.zeros(
            (5, n + 1), np.int32
        )
        self.gains = np.zeros(n, np.uint8)
        self.waiting = np.full(n + 1, -1, np.int32)
        self.new_rank = np.zeros(2 * n + 2, np.int32)
        self.ranks = 1

    @cython.cfunc
    @cython.nogil
    def select(self) -> i32:
        """O(labelled vertices)."""
        while self.reached_at[self.first_unnumbered] == INT32_MAX:
            self.first_unnumbered += 1
        best: i32 = self.first_unnumbered
        place: i32 = -1
        i: i32
        for i in range(self.labelled_count):
            w: i32 = self.labelled[i]
            if self.rank[w] == self.ranks - 1 and (place < 0 or w < best):
                best, place = w, i
        if place >= 0:
            self.labelled_count -= 1
            self.labelled[place] = self.labelled[self.labelled_count]
        self.reached_at[best] = INT32_MAX
        return best

    @cython.cfunc
    @cython.nogil
    def search(self, v: i32, step: i32) -> cython.void:
        """O(e). Paths grow by rising `ceiling`, the highest rank inside them; what lies above it gains."""
        unreached: i32 = self.labelled_count  # an empty label gains only from v itself, so stop at none
        ceiling: i32 = -1
        front: i32 = 0
        back: i32 = 1
        arc: i64
        self.queue[0] = v
        while True:
            while front < back and (unreached or ceiling < 0):
                u: i32 = self.queue[front]
                front += 1
                for arc in range(self.offsets[u], self.offsets[u + 1]):
                    w: i32 = self.heads[arc]
                    is_new: cython.bint = self.reached_at[w] < step
                    self.reached_at[w] = max(self.reached_at[w], step)
                    unreached -= is_new & (self.rank[w] > 0)
                    if is_new & (self.rank[w] > ceiling):
                        self._gain(w)
                    else:
                        self.queue[back] = w
                        back += is_new
            ceiling += 1
            if ceiling >= self.ranks - 1 or not unreached:  # no label is left above the ceiling
                return
            w = self.waiting[ceiling]
            while w >= 0:
                self.queue[back], w = w, self.next_waiting[w]
                back += 1

    @cython.cfunc
    @cython.nogil
    def _gain(self, w: i32) -> cython.void:
        self.gains[w] = True
        self.next_waiting[w], self.waiting[self.rank[w]] = self.waiting[self.rank[w]], w
        if self.rank[w] == 0:
            self.labelled[self.labelled_count] = w
            self.labelled_count += 1

    @cython.cfunc
    @cython.nogil
    def relabel(self) -> cython.void:
        """O(labelled vertices). A gain puts a label just above its equals; then the ranks close up."""
        old_ranks: i32 = self.ranks
        i: i64
        w: i32
        for i in range(old_ranks):
            self.waiting[i], self.new_rank[2 * i], self.new_rank[2 * i + 1] = -1, 0, 0
        for i in range(self.labelled_count):
            w = self.labelled[i]
            self.new_rank[2 * cython.cast(i64, self.rank[w]) + self.gains[w]] = 1
        for i in range(1, 2 * cython.cast(i64, old_ranks)):
            self.new_rank[i] += self.new_rank[i - 1]
        self.ranks = self.new_rank[2 * cython.cast(i64, old_ranks) - 1] + 1
        for i in range(self.labelled_count):
            w = self.labelled[i]
            self.rank[w] = self.new_rank[2 * cython.cast(i64, self.rank[w]) + self.gains[w]]
            self.gains[w] = False


def lex_m_order(csr: Csr, progress: Any = None) -> Any:
    """The vertices, first eliminated first. Calls `progress(done, total)` every tenth of a second or so."""
    n: i64 = csr.num_vertices
    state: _LexM = _LexM(csr)
    order: OutInts = np.empty(n, np.int32)
    steps_at_once: i64 = 1 + (1 << 25) // (len(csr.heads) + n + 1)
    done: i64 = 0
    while done < n:
        stop: i64 = min(done + steps_at_once, n)
        with cython.nogil:
            while done < stop:
                done += 1
                order[n - done] = state.select()
                state.search(order[n - done], done)
                state.relabel()
        PyErr_CheckSignals()
        if progress:
            progress(n * n - (n - done) * (n - done), n * n)  # later steps have less to search
    return np.asarray(order)
