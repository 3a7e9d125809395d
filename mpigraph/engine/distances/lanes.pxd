from mpigraph.core.kinds cimport i32, i64, u8, u64

cdef extern from "mpigraph/engine/distances/lanes.h" nogil:
    enum:
        MASK_WORDS
        MASK_LANES
        GROUP_LANES
    i64 mask_offer(u64* offers, const u64* mask, const i32* heads, i64 count, u8* is_listed, i32* listed, i64 length)
    void mask_gather(u64* offer, const u64* seen, const i32* tails, i64 count)
    bint mask_lacks(const u64* mask, const u64* wanted)
    bint mask_take(u64* offer, u64* seen, u64* fresh)
    u64 row_within(int kind, const void* row, i64 limit)
    double lane_distance(int kind, const void* row, int lane)
    void row_spread(int kind, const void* row, u64 reached, double* to, i64 groups, i64 stride, double above, double below)
    u64 row_within_radius(int width, int kind, const void* row, i64 radius)
