from mpigraph.core.kinds cimport f64_ptr, i32_ptr, i64, i64_ptr, u8_ptr, u32_ptr, u64_ptr

# Tells AddressSanitizer of bytes that no kernel may touch. In an ordinary build it does nothing.
cdef extern from * nogil:
    """
    #ifdef __SANITIZE_ADDRESS__
    #include <sanitizer/asan_interface.h>
    #define forbid_bytes(start, count) ASAN_POISON_MEMORY_REGION(start, count)
    #else
    #define forbid_bytes(start, count) ((void)0)
    #endif
    """
    void forbid "forbid_bytes"(const void* start, size_t count)

cdef class Workspace:
    cdef list _arrays

    cdef u8_ptr raw(self, object array) except *
    cdef i32_ptr ints(self, object array) except *
    cdef i64_ptr longs(self, object array) except *
    cdef f64_ptr reals(self, object array) except *

    cdef f64_ptr reals_or(self, object array, i64 count, double value) except *

    cdef u8_ptr scratch(self, i64 count) except *
    cdef u8_ptr new_bytes(self, i64 count) except *
    cdef i32_ptr new_ints(self, i64 count) except *
    cdef i64_ptr new_longs(self, i64 count) except *
    cdef f64_ptr new_reals(self, i64 count) except *
    cdef u32_ptr new_masks(self, i64 count) except *
    cdef u64_ptr new_words(self, i64 count) except *
