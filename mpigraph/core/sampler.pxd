from mpigraph.core.kinds cimport i32_ptr, i64, u64_ptr

cdef void draw_edges(
    u64_ptr state, i64 vertices, i64 edges, i32_ptr tails, i32_ptr heads, u64_ptr space
) noexcept nogil
