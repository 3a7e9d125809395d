from mpigraph.core.kinds cimport i32, i64, u32

cdef extern from "mpigraph/brandes/kernels/hop_lanes.h" nogil:
    const int AHEAD
    void row_settle(int lanes, bint wide, void* row, u32 mask, double scale, void* alarm)
    void row_spread(int lanes, bint wide, void* rows, u32* masks, i64 origin, const i32* to, i64 count, bint is_far)
    double row_gather(
        int lanes, bint wide, const void* counts, const double* shares, i64 first, const i32* origins, i64 count,
        bint is_far, const double* weights, double own, double scale, double* out,
    )
    double row_dot(int lanes, bint wide, const void* counts, const double* row)
    double row_sum(const double* row, u32 mask)
