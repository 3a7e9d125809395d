cimport cython

from mpigraph.core.kinds cimport f64, f64_ptr, i32, i32_ptr, i64, i64_ptr, u8_ptr
from mpigraph.core.workspace cimport Workspace

ctypedef struct Arc:
    f64 length
    i32 end  # the other one
    i32 edge

ctypedef Arc* arc_ptr

@cython.final
cdef class LiveArcs(Workspace):
    cdef readonly i64 vertices, edges, edges_left
    cdef bint directed
    cdef i32_ptr tails, heads  # by edge
    cdef f64_ptr lengths
    # Without direction, the lists out and in are the same.
    cdef arc_ptr arcs_out, arcs_in
    cdef i64_ptr first_out, first_in
    cdef i32_ptr degree_out, degree_in
    cdef i32_ptr queue
    cdef u8_ptr is_seen

    cdef void remove(self, i64 edge) noexcept nogil
    cdef bint connects(self, i32 u, i32 v) noexcept nogil
