cimport cython

from mpigraph.core.kinds cimport u64

cdef u64 mixed(u64 seed, u64 key) noexcept nogil

@cython.final
cdef class Stream:
    cdef u64 state

    cdef void restart(self, u64 seed, u64 key) noexcept nogil
    cdef u64 bits(self) noexcept nogil
    cdef u64 below(self, u64 bound) noexcept nogil
    cdef double unit(self) noexcept nogil
