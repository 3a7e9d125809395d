cimport cython

from mpigraph.core.kinds cimport const_f64_ptr, const_i32_ptr, f64_ptr, i64, i64_ptr
from mpigraph.core.workspace cimport Workspace

@cython.final
cdef class Tally(Workspace):
    cdef f64_ptr scores, values
    cdef i64_ptr touched
    cdef tuple terms
    cdef readonly object by_slot
    cdef i64 count

    cdef void add(self, i64 slot, double value) noexcept nogil
    cdef void add_and_clear(self, i64_ptr slots, f64_ptr values, i64 count) noexcept nogil
    cdef void add_all(self, const_i32_ptr slots, const_f64_ptr values, i64 count, i64 first_slot) noexcept nogil
