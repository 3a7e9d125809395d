from mpigraph.core.kinds cimport i32, i64, u32

cdef extern from "mpigraph/brandes/kernels/hop_lanes.h" nogil:
    const int AHEAD
    void row_spread(int lanes, bint wide, void* rows, i64 tail, double copies, const i32* heads, const u32* masks, i64 count, int is_far)
    void row_start(
        int lanes, bint wide, const void* counts, const double* weights, double demand, double* shares, double* largest
    )
    double row_gather(
        int lanes, bint wide, const void* counts, double* shares, i64 tail, double copies,
        const i32* heads, const u32* masks, i64 count, int is_far,
    )
    double row_dot(int lanes, bint wide, const void* counts, const double* shares, u32 mask)
    void row_clear(int lanes, bint wide, void* counts)
    double row_sum(const double* row, u32 mask)
