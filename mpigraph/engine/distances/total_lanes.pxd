from mpigraph.core.kinds cimport i64, u64

cdef extern from "mpigraph/engine/distances/total_lanes.h" nogil:
    enum:
        MASK_WORDS
        REACH
        FARNESS
        HARMONIC
        ECCENTRICITY
        GRAVITY
        TOTALS
    void mask_count(const u64* masks, i64 count, u64* planes, int height)
    void mask_weigh(const u64* mask, double weight, double* sums)
    void row_tally(i64 lanes, int kind, const void* row, u64 mask, double weight, double decay, double* totals)
