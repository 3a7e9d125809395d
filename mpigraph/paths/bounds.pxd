from mpigraph.core.kinds cimport Ints, Longs, OutBytes, OutInts, OutLongs, i32, i64, i64_ptr
from mpigraph.core.workspace cimport Workspace
from mpigraph.paths.totals cimport total, total_ptr

ctypedef struct Rows:  # the arcs inside groups, each row with the heaviest first
    const i64* offsets
    const i32* heads
    const i64* weights

ctypedef struct Pick:  # the two heaviest arcs of a row that are still open
    i32 end
    total first, second

cimport cython

@cython.final
cdef class Bounds(Workspace):
    cdef Rows outs, ins
    cdef Ints places
    cdef total_ptr exits
    cdef OutBytes on_path
    cdef OutLongs marks
    cdef i64 mark
    cdef OutInts queue, open
    cdef i64 open_count
    cdef i64 words
    cdef i64_ptr keys, memory
    cdef i64 slots
    cdef i64 work

    cdef total at(self, i32 vertex, i64 depth, bint keyed, total enough) noexcept nogil
    cdef void remember(self, i64 depth, total most) noexcept nogil
    cdef i64_ptr slot_of(self, i64 depth) noexcept nogil
    cdef void find_open(self, i32 vertex) noexcept nogil
    cdef Pick pick(self, Rows rows, i32 vertex, i32 also) noexcept nogil
    cdef total by_arcs(self, i32 vertex) noexcept nogil
