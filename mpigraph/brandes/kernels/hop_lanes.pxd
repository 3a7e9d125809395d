from mpigraph.core.kinds cimport i32, i64, u32

cdef extern from "mpigraph/brandes/kernels/hop_lanes.h" nogil:
    ctypedef struct Rows:
        int lanes, size, is_far, is_near
        void* counts
        double* shares
        double* weights
        i32* alarm
    void row_clear_counts(Rows rows, i64 v)
    void row_clear_shares(Rows rows, i64 v)
    void row_count_one(Rows rows, i64 v, int lane)
    void row_check(Rows rows, i64 v)
    void row_spread(Rows rows, i64 tail, double copies, const i32* heads, const u32* masks, i64 count)
    void row_serve(Rows rows, double demand, const double* copies, const i32* tails, const u32* masks, i64 count, double* flows)
    double row_start(Rows rows, i64 v, double demand, double copies, bint was_served)
    double row_gather(Rows rows, i64 tail, double copies, const i32* heads, const u32* masks, i64 count)
    void row_gather_flows(Rows rows, i64 tail, const i32* heads, const u32* masks, const i32* places, i64 count,
                          double copies, double scale, double* flows)
    double weight_of(Rows rows, u32 mask)
