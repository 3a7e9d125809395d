"""For a batch of sources with listed targets: which of the pairs end at each vertex, and in which lanes."""

import cython
from cython.cimports.mpigraph.core.kinds import i64, i64_ptr
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.core.csr import Csr


@cython.final
@cython.cclass
class Chains(Workspace):
    def __init__(self, pairs: Csr, vertices: i64) -> None:
        """`pairs` has a row of targets for each of the plan's sources."""
        self.offsets, self.all_targets = self.longs(pairs.offsets), self.ints(pairs.heads)
        self.chain_at = self.new_ints(vertices)
        self.next_pair = self.new_ints(len(pairs.heads) + 1)
        self.lane_of = self.new_ints(len(pairs.heads) + 1)

    @cython.cfunc
    @cython.nogil
    def link(self, first: i64, used: i64) -> cython.void:
        offsets: i64_ptr = self.offsets + first
        lane: i64
        pair: i64
        self.first_pair, self.count = offsets[0], offsets[used] - offsets[0]
        self.targets = self.all_targets + offsets[0]
        for lane in range(used):
            for pair in range(offsets[lane] - offsets[0], offsets[lane + 1] - offsets[0]):
                self.lane_of[pair + 1], self.next_pair[pair + 1] = lane, self.chain_at[self.targets[pair]]
                self.chain_at[self.targets[pair]] = pair + 1

    @cython.cfunc
    @cython.nogil
    def unlink(self) -> cython.void:
        pair: i64
        for pair in range(self.count):
            self.chain_at[self.targets[pair]] = 0
