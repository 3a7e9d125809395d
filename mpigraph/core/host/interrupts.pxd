cimport cython

from mpigraph.core.kinds cimport i64

@cython.final
cdef class InterruptCheck:
    cdef readonly i64 steps
    cdef public i64 budget
    cdef i64 due
    cdef object listener

    cdef int advance(self, i64 steps) except? -1 nogil
