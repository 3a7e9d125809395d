from mpigraph.core.kinds cimport f64_ptr, i32_ptr, i64_ptr, u8_ptr

cdef class Workspace:
    cdef list _arrays

    cdef u8_ptr raw(self, object array) except *
    cdef i32_ptr ints(self, object array) except *
    cdef i64_ptr longs(self, object array) except *
    cdef f64_ptr reals(self, object array) except *
