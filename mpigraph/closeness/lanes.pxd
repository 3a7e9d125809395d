from mpigraph.core.kinds cimport i32, i64, u8, u64

cdef extern from "mpigraph/closeness/lanes.h" nogil:
    enum:
        MASK_WORDS
        MASK_LANES
    i64 mask_offer(u64* offers, const u64* mask, const i32* heads, i64 count, u8* is_listed, i32* listed, i64 length)
    void mask_gather(u64* offer, const u64* seen, const i32* tails, i64 count)
    bint mask_lacks(const u64* mask, const u64* wanted)
    bint mask_take(u64* offer, u64* seen, u64* fresh)
    void mask_count(const u64* masks, i64 count, u64* planes, int height)
    bint row_tally(int kind, const void* rows, i64 head, i64 limit, double* totals)
