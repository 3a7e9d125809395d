from mpigraph.core.kinds cimport i64, u64

cdef extern from "mpigraph/engine/distances/total_lanes.h" nogil:
    enum:
        MASK_WORDS
        MASK_LANES
    void mask_count(const u64* masks, i64 count, u64* planes, int height)
    void row_tally(i64 lanes, int kind, const void* row, u64 reached, double* totals)
