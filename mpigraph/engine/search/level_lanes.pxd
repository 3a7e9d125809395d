from mpigraph.core.kinds cimport i32, i64, u8, u32

cdef extern from "mpigraph/engine/search/level_lanes.h" nogil:
    const int AHEAD
    i64 list_unseen(
        const i32* heads, i64 count, i64 readable, u32 lanes, const u32* seen, i32* listed, u32* masks, i32* places
    )
    i64 list_nonzero(const u32* masks, i64 count, i32* listed)
    void set_nearness(u8* row, u32 lanes, u8 value)
    void clear_nearness(u8* row)
    u32 mask_nearest(const u8* rows, const i32* vertices, i64 count, u32 lanes, u32* masks)
