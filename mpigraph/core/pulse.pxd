cimport cython

from mpigraph.core.kinds cimport i64

@cython.final
cdef class Pulse:
    cdef readonly i64 steps
    cdef public i64 budget
    cdef i64 due
    cdef object listener

    cdef int beat(self, i64 steps) except? -1 nogil
