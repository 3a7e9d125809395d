from mpigraph.core.kinds cimport i32, i64, u64

cdef extern from "mpigraph/hierarchy/lanes.h" nogil:
    enum:
        LANES
        SHORT
        REAL
        KEYS_A_VECTOR
    i64 origin(int kind)
    i64 beyond(int kind)
    i64 row_bytes(int kind)
    void row_lower(bint is_real, i64* to, const i64* source, i64 length, i64 count)
    void rows_of_sources(int kind, void* rows, i64 first)
    void row_nearest(
        int kind, void* rows, i64 head, const i32* tails, const i64* lengths, i64 count, i64 limit, u64* tight
    )
