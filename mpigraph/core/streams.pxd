from mpigraph.core.kinds cimport u64, u64_ptr

cdef u64 stream_start(u64 seed, u64 key) noexcept nogil
cdef u64 next_bits(u64_ptr state) noexcept nogil
cdef u64 next_below(u64_ptr state, u64 bound) noexcept nogil
cdef double next_unit(u64_ptr state) noexcept nogil
