from mpigraph.core.kinds cimport i32, i64, u32

cdef extern from "mpigraph/brandes/kernels/hop_lanes.h" nogil:
    ctypedef struct LaneRows:
        int lanes, size, is_far, is_near
        void* sigma
        double* coefficients
        double* weights
        i32* alarm
    void row_clear_counts(LaneRows rows, i64 v)
    void row_clear_shares(LaneRows rows, i64 v)
    void row_count_one(LaneRows rows, i64 v, int lane)
    void row_check(LaneRows rows, i64 v)
    void row_spread(LaneRows rows, i64 tail, double copies, const i32* heads, const u32* masks, i64 count)
    void row_serve(LaneRows rows, double target_weight, const double* copies, const i32* tails, const u32* masks, i64 count, double* flows)
    double row_start(LaneRows rows, i64 v, double target_weight, double copies, bint was_served)
    double row_gather(LaneRows rows, i64 tail, double copies, const i32* heads, const u32* masks, i64 count)
    void row_gather_flows(LaneRows rows, i64 tail, const i32* heads, const u32* masks, const i32* places, i64 count,
                          double copies, double scale, double* flows)
    double weight_of(LaneRows rows, u32 mask)
