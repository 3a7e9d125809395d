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
