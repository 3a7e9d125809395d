from mpigraph.core.kinds cimport i64, u64

cdef extern from "mpigraph/closeness/lanes.h" nogil:
    enum:
        WEIGHED_TOTALS
    void row_weigh(int kind, const void* row, u64 mask, double weight, double decay, double* totals, int lanes)
    void mask_weigh(const u64* mask, double weight, double* sums)
