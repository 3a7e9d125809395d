/* Row operations of the search that relaxes arcs. A vertex has a row of distances, of a kind of hierarchy/lanes.h,
 * with a lane for each of 32 sources. A lane that has not reached it holds the first key beyond the limit. */
#pragma once
#include "mpigraph/engine/search/level_lanes.h"
#include "mpigraph/hierarchy/lanes.h"

enum { RELAX_LANES = 32, TILE = 16 };
#define VECTORS_OF(kind) (RELAX_LANES / PER_VECTOR(kind))
#define ROW_OF(kind, rows, v) ((bits *)(rows) + (int64_t)(v) * VECTORS_OF(kind))
#define ROW_LINES(kind) (VECTORS_OF(kind) * VECTOR_BYTES / 64)

INLINE int any_bit(bits set) {
#if VECTOR_BYTES == 64
    return _mm512_test_epi32_mask((__m512i)set, (__m512i)set) != 0;
#elif VECTOR_BYTES == 32
    return !_mm256_testz_si256((__m256i)set, (__m256i)set);
#else
    return (((longs)set)[0] | ((longs)set)[1]) != 0;
#endif
}

INLINE void fill(int kind, void *rows, int64_t v, int64_t key) { EACH(j, VECTORS_OF(kind)) ROW_OF(kind, rows, v)[j] = in_all(kind, key); }

INLINE void start_lane(int kind, void *rows, int64_t v, int lane) {
    if (kind == SHORT) ((int32_t *)ROW_OF(kind, rows, v))[lane] = origin(kind);
    else ((int64_t *)ROW_OF(kind, rows, v))[lane] = origin(kind);
}

INLINE void *row_of(int kind, void *rows, int64_t v) { return ROW_OF(kind, rows, v); }

INLINE uint32_t below(int kind, const void *rows, int64_t v, int64_t key) {
    uint32_t lanes = 0;
    EACH(j, VECTORS_OF(kind)) lanes |= at_most(kind, ROW_OF(kind, rows, v)[j], in_all(kind, key - 1)) << j * PER_VECTOR(kind);
    return lanes;
}

#define LINE_VECTORS (64 / VECTOR_BYTES)

/* Lower some cache lines of the heads' rows to the tail's plus the lengths, and set the bits of those that change. */
INLINE void push_lines(int kind, int first, int lines, void *rows, int64_t tail, const int32_t *heads, const int64_t *lengths,
                       int64_t count, uint8_t *dirty_lines) {
    bits own[RELAX_LANES / DOUBLES];
    EACH(j, lines * LINE_VECTORS) own[j] = ROW_OF(kind, rows, tail)[first * LINE_VECTORS + j];
    for (int64_t i = 0; i < count; i++) {
        bits *head = ROW_OF(kind, rows, heads[i]) + first * LINE_VECTORS;
        const bits length = in_all(kind, lengths[i]);
        unsigned changed = 0;
        EACH(line, lines) {
            bits changes = {0};
            EACH(k, LINE_VECTORS) {
                const int j = line * LINE_VECTORS + k;
                const bits before = head[j], after = least(kind, before, longer(kind, own[j], length));
                changes |= before ^ after, head[j] = after;
            }
            changed |= any_bit(changes) << line;
        }
        dirty_lines[heads[i]] |= changed << first;
    }
}

/* The same for the dirty lines of the tail's row. In the last passes few lanes still change. */
INLINE void push(int kind, void *rows, int64_t tail, unsigned dirty, const int32_t *heads, const int64_t *lengths,
                 int64_t count, uint8_t *dirty_lines) {
    if (2 * __builtin_popcount(dirty) > ROW_LINES(kind)) push_lines(kind, 0, ROW_LINES(kind), rows, tail, heads, lengths, count, dirty_lines);
    else for (; dirty; dirty &= dirty - 1) push_lines(kind, __builtin_ctz(dirty), 1, rows, tail, heads, lengths, count, dirty_lines);
}

/* Lower the head's row to its tails' plus the lengths. Returns a bit for each line that changed. The list of tails runs on, and is
 * read up to `ahead` places from the one in hand. */
INLINE int pull(int kind, void *rows, int64_t head, const int32_t *tails, const int64_t *lengths, int64_t count, int64_t ahead) {
    bits best[RELAX_LANES / DOUBLES], *own = ROW_OF(kind, rows, head);
    EACH(j, VECTORS_OF(kind)) best[j] = own[j];
    for (int64_t i = 0; i < count; i++) {
        const bits *tail = ROW_OF(kind, rows, tails[i]), length = in_all(kind, lengths[i]);
        EACH(line, ROW_LINES(kind)) __builtin_prefetch((char *)ROW_OF(kind, rows, tails[i + ahead]) + 64 * line);
        EACH(j, VECTORS_OF(kind)) best[j] = least(kind, best[j], longer(kind, tail[j], length));
    }
    int changed = 0;
    EACH(line, ROW_LINES(kind)) {
        bits changes = {0};
        EACH(k, LINE_VECTORS) changes |= own[line * LINE_VECTORS + k] ^ best[line * LINE_VECTORS + k];
        changed |= any_bit(changes) << line;
    }
    EACH(j, VECTORS_OF(kind)) own[j] = best[j];
    return changed;
}

/* List the places of the arcs into `head` that give its distance in some of `lanes`, or come within `slack` of it,
 * and those lanes. */
INLINE int64_t tight(int kind, const void *rows, int64_t head, uint32_t lanes, const int32_t *tails, const int64_t *lengths,
                     int64_t count, int64_t ahead, int64_t slack, int32_t *listed, uint32_t *masks) {
    bits bound[RELAX_LANES / DOUBLES];
    int64_t found = 0;
    EACH(j, VECTORS_OF(kind)) bound[j] = longer(kind == REAL ? LONG : kind, ROW_OF(kind, rows, head)[j], in_all(kind, slack));
    for (int64_t i = 0; i < count; i++) {
        const bits *tail = ROW_OF(kind, rows, tails[i]), length = in_all(kind, lengths[i]);
        uint32_t mask = 0;
        EACH(line, ROW_LINES(kind)) __builtin_prefetch((char *)ROW_OF(kind, rows, tails[i + ahead]) + 64 * line);
        EACH(j, VECTORS_OF(kind)) mask |= at_most(kind, longer(kind, tail[j], length), bound[j]) << j * PER_VECTOR(kind);
        listed[found] = i, masks[found] = mask & lanes;
        found += (mask & lanes) != 0;
    }
    return found;
}

/* Whether the way from `tail` to some hub, and from there to `head`, is at most `bound` long. */
INLINE int has_detour(int kind, const void *to_hubs, int64_t tail, const void *from_hubs, int64_t head, int64_t bound) {
    bits best = in_all(kind, beyond(kind));
    EACH(j, VECTORS_OF(kind)) best = least(kind, best, longer(kind, ROW_OF(kind, to_hubs, tail)[j], ROW_OF(kind, from_hubs, head)[j]));
    return at_most(kind, best, in_all(kind, bound + 2 * origin(kind))) != 0;
}

/* Set the masked lanes of a row of 32 numbers. */
INLINE void set_lanes(int32_t *row, uint32_t mask, int32_t value) {
    EACH(j, RELAX_LANES / (2 * DOUBLES)) {
        bits lane;
        EACH(k, 2 * DOUBLES) lane[k] = 1u << (2 * DOUBLES * j + k);
        const bits is_set = (lane & (int32_t)mask) == lane;
        ((bits *)row)[j] = (((bits *)row)[j] & ~is_set) | (value & is_set);
    }
}

/* Copy TILE rows of 32 numbers to a stretch of each of 32 lists, which start `stride` apart. */
INLINE void turn_tile(int32_t *lists, int64_t stride, const int32_t *tile) {
    typedef int32_t four __attribute__((vector_size(16)));
    for (int lane = 0; lane < RELAX_LANES; lane += 4) EACH(part, TILE / 4) {
        const four *in = (const four *)(tile + 4 * part * RELAX_LANES + lane);
        const four a = in[0], b = in[RELAX_LANES / 4], c = in[RELAX_LANES / 2], d = in[3 * RELAX_LANES / 4];
        EACH(k, 4) *(four *)(lists + (lane + k) * stride + 4 * part) = (four){a[k], b[k], c[k], d[k]};
    }
}

/* List the places that wait for no link and have a tail, and return how many. */
INLINE int64_t list_leaves(const int32_t *waiting, const int32_t *tails, int32_t none, int64_t count, int32_t *listed) {
    int64_t found = 0, i = 0;
#if VECTOR_BYTES > 16
    for (; i + 8 <= count; i += 8) {
        const unsigned kept = nonzero_among((*(const eight *)(waiting + i) == 0) & (*(const eight *)(tails + i) != none));
        *(eight *)(listed + found) = packed(PLACES + (int32_t)i, kept);
        found += __builtin_popcount(kept);
    }
#endif
    for (; i < count; i++) listed[found] = i, found += (waiting[i] == 0) & (tails[i] != none);
    return found;
}

/* shares = wanted / paths, in whole vectors. False if a count is too large to trust. */
INLINE int list_shares(double *shares, const double *wanted, const double *paths, int64_t count) {
    doubles most = {0};
    for (int64_t i = 0; i * DOUBLES < count; i++) {
        ((doubles *)shares)[i] = ((const doubles *)wanted)[i] / ((const doubles *)paths)[i];
        most = larger(most, ((const doubles *)paths)[i]);
    }
    return !any_bit((bits)(most > MOST_PATHS));
}

#define relax_fill(...) BY_KIND(fill, __VA_ARGS__)
#define relax_start(...) BY_KIND(start_lane, __VA_ARGS__)
#define relax_row(...) BY_KIND(row_of, __VA_ARGS__)
#define relax_below(...) BY_KIND(below, __VA_ARGS__)
#define relax_push(...) BY_KIND(push, __VA_ARGS__)
#define relax_pull(...) BY_KIND(pull, __VA_ARGS__)
#define relax_tight(...) BY_KIND(tight, __VA_ARGS__)
#define relax_has_detour(...) BY_KIND(has_detour, __VA_ARGS__)
