from mpigraph.core.kinds cimport f64, f64_ptr, i32, i32_ptr, i64, u8_ptr, u64, u64_ptr
from mpigraph.core.workspace cimport Workspace

cdef class Collector(Workspace):
    cdef object kernel
    cdef i64 lanes, columns
    cdef f64 above, below  # the user's unit as a fraction, which keeps decimals exact
    cdef i64 first, used  # the batch in hand, as places in the plan's sources
    cdef f64_ptr rows  # of the result, from the batch's first on
    cdef i32_ptr goals  # if there are any, a single search may stop once it has reached them all
    cdef i64 goal_count

    cdef f64 in_users_unit(self, f64 distance) noexcept nogil
    cdef bint next_batch(self, i64 last) noexcept nogil
    cdef void start(self) noexcept nogil
    cdef void take_search(self, i32_ptr vertices, f64_ptr distances, i64 count) noexcept nogil
    cdef void take_level(self, i32_ptr vertices, u64_ptr masks, i64 count, i64 depth) noexcept nogil
    cdef void take_row(self, i32 vertex, int kind, u8_ptr row, u64 reached) noexcept nogil
    cdef void finish(self) noexcept nogil
