from mpigraph.core.kinds cimport i32, i64, u8, u32

cdef extern from "mpigraph/engine/search/relax_lanes.h" nogil:
    enum:
        RELAX_LANES
        TILE
        SHORT
        REAL
    i64 origin(int kind)
    void relax_fill(int kind, void* rows, i64 v, i64 key)
    void relax_start(int kind, void* rows, i64 v, int lane)
    void* relax_row(int kind, void* rows, i64 v)
    u32 relax_below(int kind, const void* rows, i64 v, i64 key)
    void relax_push(int kind, void* rows, i64 tail, u8 dirty, const i32* heads, const i64* lengths, i64 count, u8* dirty_lines)
    u8 relax_pull(int kind, void* rows, i64 head, const i32* tails, const i64* lengths, i64 count, i64 ahead)
    i64 relax_tight(
        int kind, const void* rows, i64 head, u32 lanes, const i32* tails, const i64* lengths, i64 count, i64 ahead,
        i64 slack, i32* listed, u32* masks
    )
    bint relax_has_detour(int kind, const void* to_hubs, i64 tail, const void* from_hubs, i64 head, i64 bound)
    void set_lanes(i32* row, u32 mask, i32 value)
    void turn_tile(i32* lists, i64 stride, const i32* tile)
    bint list_shares(double* shares, const double* wanted, const double* paths, i64 count)
    i64 list_leaves(const i32* waiting, const i32* tails, i32 none, i64 count, i32* listed)
