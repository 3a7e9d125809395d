cimport cython

from mpigraph.core.kinds cimport i32_ptr, i64, i64_ptr, u8_ptr, u32_ptr
from mpigraph.core.workspace cimport Workspace

@cython.final
cdef class Relaxation(Workspace):
    cdef i64_ptr offsets, lengths, back_offsets, back_lengths
    cdef i32_ptr heads, tails, stretches
    cdef i64 num_vertices, arcs, stretch_count
    cdef int kind
    cdef i64 unreached  # the first key beyond the limit
    cdef i64 first, last  # the vertices that the batch may reach
    cdef i64 lines  # of the cache, in a row
    cdef u8_ptr dirty_lines  # by vertex, a bit for each
    cdef u8_ptr is_touched

    # What a search leaves
    cdef u8_ptr rows
    cdef i32_ptr reached  # rising
    cdef u32_ptr lanes  # that reach each of those
    cdef readonly i64 reach
    cdef readonly double cost  # of all searches so far, in arcs relaxed
    cdef public double budget

    cdef bint search(self, i32_ptr sources, i64 used) noexcept nogil
    cdef void forget(self) noexcept nogil
    cdef i64 ahead_of(self, i64 v) noexcept nogil
    cdef void _find_stretch(self, i32_ptr sources, i64 used) noexcept nogil
    cdef void _push_all(self, i64 step) noexcept nogil
    cdef void _pull_all(self, i64 step) noexcept nogil
    cdef i64 _dirty_arcs(self) noexcept nogil
