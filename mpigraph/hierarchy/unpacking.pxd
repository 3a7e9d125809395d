cimport cython

from mpigraph.core.kinds cimport f64_ptr, i32_ptr, i64
from mpigraph.core.workspace cimport Workspace

@cython.final
cdef class Unpacker(Workspace):
    cdef i32_ptr triangles, lower
    cdef f64_ptr paths
    cdef i64 count

    cdef void unpack(self, f64_ptr flow, f64_ptr through) noexcept nogil
