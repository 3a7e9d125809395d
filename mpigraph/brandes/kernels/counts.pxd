from mpigraph.core.kinds cimport i32

# The number paths x 2^scale.
ctypedef struct Count:
    double paths
    i32 scale

ctypedef Count* count_ptr

cdef Count plus(Count total, double paths, i32 scale) noexcept nogil
