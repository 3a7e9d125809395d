from mpigraph.core.kinds cimport i32, i32_ptr, i64, i64_ptr, u64
from mpigraph.core.workspace cimport Workspace

cdef class Router(Workspace):
    cdef i32_ptr starts, goals
    cdef i64_ptr goal_offsets
    cdef bint is_real  # distances are the bit patterns of doubles
    cdef u64 limit
    cdef i32_ptr path  # what `find` has found
    cdef u64 distance
    cdef i32_ptr place_on_path  # by vertex, if a path could come back to one at no cost
    cdef readonly double cost  # of the searches so far, in nanoseconds by a count

    cdef void begin(self, i32 start) noexcept nogil
    cdef i64 find(self, i32 start, i32 goal, i64 goals_left) noexcept nogil
    cdef i64 without_loops(self, i64 count) noexcept nogil
