from mpigraph.core.heap cimport Heap
from mpigraph.core.kinds cimport i32, i64, u64

# The caller owns every array. Between searches `distances` is all ones (unreached) and the heap is empty.
ctypedef struct Search:
    const i64* offsets
    const i32* heads
    const i64* weights  # NULL for weights of 1
    bint real  # weights and distances are the bit patterns of doubles
    u64* distances
    i32* parents  # -1 at the source; not written where unreached
    i32* order  # the first `settled` entries are the settled vertices, nearest first
    i64 settled
    Heap heap

ctypedef Search* search_ptr

cdef enum:
    FINISHED = 0
    PAUSED = 1
    OVERFLOWED = 2

cdef void search_start(search_ptr search, i32 source) noexcept nogil
cdef int search_run(search_ptr search, i32 target, i64 budget) noexcept nogil
cdef void search_clear(search_ptr search) noexcept nogil
