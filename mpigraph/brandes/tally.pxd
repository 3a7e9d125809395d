cimport cython

from mpigraph.core.kinds cimport OutLongs, OutValues, const_f64_ptr, const_i32_ptr, i64

@cython.final
cdef class Tally:
    cdef OutValues scores, values
    cdef OutLongs touched
    cdef i64 count

    cdef void add(self, i64 slot, double value) noexcept nogil
    cdef void add_all(self, const_i32_ptr slots, const_f64_ptr values, i64 count) noexcept nogil
