cimport cython

from mpigraph.core.kinds cimport i32, i32_ptr, i64, i64_ptr, u8_ptr
from mpigraph.core.workspace cimport Workspace

@cython.final
cdef class NearTies(Workspace):
    cdef i32_ptr tail, head, arc, sibling  # by link; the caller's
    cdef i64_ptr exact  # by arc
    cdef bint is_real
    cdef i64 most_hops, patience
    cdef i64_ptr distance  # by place
    cdef u8_ptr state
    cdef i32_ptr hops

    cdef i64 settle(self, i64 reach, i64 links, i32 root) noexcept nogil
    cdef bint _is_link(self, i64 link, i32 v) noexcept nogil
    cdef bint _find_distance(self, i32 v, i64 depth) noexcept nogil
