cimport cython

from mpigraph.core.heap cimport Heap
from mpigraph.core.kinds cimport i32, i64, u64
from mpigraph.core.workspace cimport Workspace

cdef enum:
    FINISHED = 0
    PAUSED = 1
    OVERFLOWED = 2

@cython.final
cdef class Dijkstra(Workspace):
    cdef const i64* offsets
    cdef const i32* heads
    cdef const i64* weights  # NULL for weights of 1
    cdef bint real  # weights and distances are the bit patterns of doubles
    cdef u64* distances  # all ones where unreached
    cdef i32* parents  # -1 at the source; not written where unreached
    cdef i32* order  # the first `settled` entries are the settled vertices, nearest first
    cdef i64 settled
    cdef Heap heap
    cdef object found

    cdef void start(self, i32 source) noexcept nogil
    cdef int run(self, i32 target, i64 budget) noexcept nogil
    cdef void run_to(self, u64 limit, i32 target) noexcept nogil
    cdef void clear(self) noexcept nogil
