cimport cython

from mpigraph.core.kinds cimport i32, i32_ptr, i64, i64_ptr, u8_ptr
from mpigraph.core.workspace cimport Workspace

cdef class Walk(Workspace):
    cdef i32_ptr parent, depth, size, upper, upper_depth, borders
    cdef i64_ptr rising, falling, length, border_starts
    cdef int kind
    cdef i32 height
    cdef i64 limit, rows
    cdef u8_ptr is_reached  # by depth

    cdef i32 root_of(self, i32 v) noexcept nogil
    cdef i32 after_unreached(self, i32 v, i32 next_source) noexcept nogil
