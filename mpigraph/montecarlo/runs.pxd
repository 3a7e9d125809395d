from mpigraph.core.kinds cimport OutInts, OutLongs, i64, u64
from mpigraph.core.random.streams cimport Stream
from mpigraph.core.workspace cimport Workspace

# Sums over the connected pairs of one run.
ctypedef struct Totals:
    i64 pairs
    u64 hops
    u64 units_high  # the lengths, in two parts so that neither can overflow
    u64 units_low

ctypedef Totals* totals_ptr

cdef inline void add_path(totals_ptr totals, u64 key, i64 hop_bits) noexcept nogil:
    totals.pairs += 1
    totals.hops += key & ((<u64>1 << hop_bits) - 1)
    totals.units_high += key >> (hop_bits + 16)
    totals.units_low += (key >> hop_bits) & 0xFFFF

cdef class Runs(Workspace):
    cdef readonly OutInts tails, heads, sources
    cdef readonly OutLongs keys
    cdef readonly i64 hop_bits
    cdef OutLongs sampler_space
    cdef public i64 lightest, heaviest  # in units
    cdef i64 size, edges, samples
    cdef u64 seed
    cdef Stream stream

    cdef void draw(self, u64 run) noexcept nogil
    cdef int measure(self, totals_ptr totals) except? -1 nogil
