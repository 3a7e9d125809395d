/* Row operations for distances alone: masks of 512 searches by hops, and rows of 64 distances. */
#pragma once
#include "mpigraph/hierarchy/lanes.h"

enum { MASK_WORDS = 8, MASK_LANES = 64 * MASK_WORDS, GROUP_LANES = 8 /* doubles in a cache line */ };
#define PARTS (64 / VECTOR_BYTES)
#define MASK(rows, row) ((longs *)(rows) + (int64_t)(row) * PARTS)

INLINE int any_of(longs set) {
#if VECTOR_BYTES == 64
    return _mm512_test_epi64_mask((__m512i)set, (__m512i)set) != 0;
#else
    int64_t any = 0;
    EACH(k, DOUBLES) any |= set[k];
    return any != 0;
#endif
}

/* Offer mask `from` to each head. Lists a head at its first offer, and returns the list's new length. */
INLINE int64_t mask_offer(uint64_t *offers, const uint64_t *from, const int32_t *heads, int64_t count,
                          uint8_t *is_listed, int32_t *listed, int64_t length) {
    longs mask[PARTS];
    EACH(j, PARTS) mask[j] = MASK(from, 0)[j];
    for (int64_t i = 0; i < count; i++) {
        const int32_t head = heads[i];
        EACH(j, PARTS) MASK(offers, head)[j] |= mask[j];
        listed[length] = head;
        length += !is_listed[head];
        is_listed[head] = 1;
    }
    return length;
}

/* Set an offer to all that the tails have seen. */
INLINE void mask_gather(uint64_t *offer, const uint64_t *seen, const int32_t *tails, int64_t count) {
    longs mask[PARTS] = {{0}};
    for (int64_t i = 0; i < count; i++) EACH(j, PARTS) mask[j] |= MASK(seen, tails[i])[j];
    EACH(j, PARTS) MASK(offer, 0)[j] = mask[j];
}

INLINE int mask_lacks(const uint64_t *mask, const uint64_t *wanted) {
    longs any = {0};
    EACH(j, PARTS) any |= MASK(wanted, 0)[j] & ~MASK(mask, 0)[j];
    return any_of(any);
}

/* Move the lanes of an offer that are not yet seen to `fresh`. Returns whether there are any. */
INLINE int mask_take(uint64_t *offer, uint64_t *seen, uint64_t *fresh) {
    longs any = {0};
    EACH(j, PARTS) {
        any |= MASK(fresh, 0)[j] = MASK(offer, 0)[j] & ~MASK(seen, 0)[j];
        MASK(seen, 0)[j] |= MASK(offer, 0)[j];
        MASK(offer, 0)[j] = (longs){0};
    }
    return any_of(any);
}

INLINE doubles distances_at(int kind, const void *row, int j) {
    typedef int32_t shorts __attribute__((vector_size(VECTOR_BYTES / 2)));
    if (kind == SHORT) return __builtin_convertvector(((const shorts *)row)[j] - (int32_t)origin(kind), doubles);
    if (kind == LONG) return __builtin_convertvector(((const longs *)row)[j] - origin(kind), doubles);
    return ((const doubles *)row)[j];
}

/* The lanes of a row that are within the limit. */
INLINE uint64_t within(int kind, const void *row, int64_t limit, int width) {
    const bits bound = in_all(kind, limit);
    uint64_t lanes = 0;
    EACH(j, width / PER_VECTOR(kind)) lanes |= at_most(kind, ((const bits *)row)[j], bound) << j * PER_VECTOR(kind);
    return lanes;
}

INLINE double lane_distance(int kind, const void *row, int lane) {
    if (kind == SHORT) return ((const int32_t *)row)[lane] - origin(kind);
    return kind == LONG ? ((const int64_t *)row)[lane] - origin(kind) : ((const double *)row)[lane];
}

/* Store a row's distances, times above / below, in groups of lanes that lie `stride` doubles apart. */
INLINE void spread(int kind, const void *row, uint64_t reached, double *to, int64_t groups, int64_t stride,
                   double above, double below) {
    for (int group = 0; group < groups; group++) EACH(part, PARTS) {
        const int j = group * PARTS + part;
        doubles distance = distances_at(kind, row, j);
        if (above != below) distance = distance * above / below;
        const doubles missing = masked((doubles){0} + __builtin_inf(), j, ~reached);
        ((doubles *)(to + group * stride))[part] = masked(distance, j, reached) + missing;
    }
}

/* A radius has no origin yet, and may be longer than any distance that the row can hold. */
INLINE uint64_t row_within_radius(int width, int kind, const void *row, int64_t radius) {
    const int64_t most = beyond(kind) - origin(kind) - 1;
    const int64_t limit = (radius < most ? radius : most) + origin(kind);
    return width == LANES ? BY_KIND(within, kind, row, limit, LANES) : BY_KIND(within, kind, row, limit, LANES / 2);
}

#define row_within(...) BY_KIND(within, __VA_ARGS__, LANES)
#define row_spread(...) BY_KIND(spread, __VA_ARGS__)
