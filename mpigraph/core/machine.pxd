# Single instructions that GCC and clang both name.

from mpigraph.core.kinds cimport i32, i64, i64_ptr, u64

ctypedef const i32[:] SpacedInts  # may be a column of a table

cdef extern from * nogil:
    bint add_overflows "__builtin_add_overflow"(i64 left, i64 right, i64_ptr result)
    bint product_overflows "__builtin_mul_overflow"(i64 left, i64 right, i64_ptr result)
    int trailing_zeros "__builtin_ctzll"(u64 bits)
    int count_ones "__builtin_popcountll"(u64 bits)
    void prefetch "__builtin_prefetch"(const void* address)
