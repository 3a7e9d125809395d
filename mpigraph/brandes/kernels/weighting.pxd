cimport cython

from mpigraph.core.kinds cimport f64, f64_ptr, i32_ptr, i64, i64_ptr
from mpigraph.core.workspace cimport Workspace

@cython.final
cdef class PairWeighting(Workspace):
    cdef i64 columns, stretch
    cdef i64_ptr radii  # by column: the longest key that counts
    cdef f64 decay
    cdef bint is_real, has_trips
    cdef i64_ptr offsets
    cdef i32_ptr targets
    cdef f64_ptr amounts, amount_at, exponents

    cdef f64 exponent(self, i64 key) noexcept nogil
    cdef void weigh(self, i64 source, i32_ptr reached, i64_ptr keys, i64 count, f64_ptr wanted) noexcept nogil
    cdef void narrow(self, i64 column, i64_ptr keys, i64 count, f64_ptr wanted) noexcept nogil
