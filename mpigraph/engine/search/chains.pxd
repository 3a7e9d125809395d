cimport cython

from mpigraph.core.kinds cimport i32_ptr, i64, i64_ptr
from mpigraph.core.workspace cimport Workspace

@cython.final
cdef class Chains(Workspace):
    cdef i64_ptr offsets
    cdef i32_ptr all_targets
    # The pairs of the batch in hand count from 1, so that 0 ends a chain.
    cdef i64 first_pair, count
    cdef i32_ptr targets
    cdef i32_ptr chain_at  # by vertex
    cdef i32_ptr next_pair, lane_of

    cdef void link(self, i64 first, i64 used) noexcept nogil
    cdef void unlink(self) noexcept nogil
