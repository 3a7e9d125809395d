/* Vector primitives of the search by hops, in which a mask has a bit for each of 32 lanes (sources). */
#pragma once
#include "mpigraph/core/vector.h"

/* Lists of links and of feeders run on from one vertex to the next, and are read up to AHEAD entries past their ends. */
#define AHEAD 48

/* Lists are written eight entries at a time, so they need that much room past their end. */
#if VECTOR_BYTES > 16
typedef int32_t eight __attribute__((vector_size(32), aligned(4)));
static const eight PLACES = {0, 1, 2, 3, 4, 5, 6, 7};

INLINE unsigned nonzero_among(eight values) {
#if VECTOR_BYTES == 64
    return _mm256_test_epi32_mask((__m256i)values, (__m256i)values);
#else
    return _mm256_movemask_ps((__m256)(values != 0));
#endif
}

/* The values whose bits are set, moved to the front. */
INLINE eight packed(eight values, unsigned kept) {
#if VECTOR_BYTES == 64
    return (eight)_mm256_maskz_compress_epi32(kept, (__m256i)values);
#else
#define PLACE(k, i) ((k) >> i & 1) * i << 4 * __builtin_popcount((k) & ((1 << i) - 1))
#define ORDER(k) PLACE(k, 1) | PLACE(k, 2) | PLACE(k, 3) | PLACE(k, 4) | PLACE(k, 5) | PLACE(k, 6) | PLACE(k, 7)
#define ORDERS_4(k) ORDER(k), ORDER(k + 1), ORDER(k + 2), ORDER(k + 3)
#define ORDERS_16(k) ORDERS_4(k), ORDERS_4(k + 4), ORDERS_4(k + 8), ORDERS_4(k + 12)
#define ORDERS_64(k) ORDERS_16(k), ORDERS_16(k + 16), ORDERS_16(k + 32), ORDERS_16(k + 48)
    static const int32_t ORDERS[256] = {ORDERS_64(0), ORDERS_64(64), ORDERS_64(128), ORDERS_64(192)};
    const eight order = ((eight){0} + ORDERS[kept]) >> 4 * PLACES;
    return (eight)_mm256_permutevar8x32_epi32((__m256i)values, (__m256i)order);
#endif
}
#endif

/* List those of `count` heads that some of `lanes` have not seen, with those lanes; and their places, unless that
 * list is null. Returns how many. There must be `readable` heads. */
INLINE int64_t list_unseen(const int32_t *heads, int64_t count, int64_t readable, uint32_t lanes, const uint32_t *seen,
                           int32_t *listed, uint32_t *masks, int32_t *places) {
    int64_t found = 0;
#if VECTOR_BYTES > 16
    if (count + 8 <= readable) {
        for (int64_t i = 0; i < count; i += 8) {
            const int32_t *h = heads + i; /* single loads are quicker than a gather */
            const eight known = {seen[h[0]], seen[h[1]], seen[h[2]], seen[h[3]], seen[h[4]], seen[h[5]], seen[h[6]], seen[h[7]]};
            const eight fresh = (int32_t)lanes & ~known;
            const unsigned kept = nonzero_among(fresh) & ((1u << (count - i < 8 ? count - i : 8)) - 1);
            *(eight *)(listed + found) = packed(*(const eight *)h, kept);
            *(eight *)(masks + found) = packed(fresh, kept);
            if (places) *(eight *)(places + found) = packed(PLACES + (int32_t)i, kept);
            found += __builtin_popcount(kept);
        }
        return found;
    }
#endif
    for (int64_t i = 0; i < count; i++) {
        const int32_t head = heads[i];
        const uint32_t fresh = lanes & ~seen[head];
        listed[found] = head, masks[found] = fresh;
        if (places) places[found] = i;
        found += fresh != 0;
    }
    return found;
}

/* List the places of the masks that are not zero, and return how many. */
INLINE int64_t list_nonzero(const uint32_t *masks, int64_t count, int32_t *listed) {
    int64_t found = 0, i = 0;
#if VECTOR_BYTES > 16
    for (; i + 8 <= count; i += 8) {
        const unsigned kept = nonzero_among(*(const eight *)(masks + i));
        *(eight *)(listed + found) = packed(PLACES + (int32_t)i, kept);
        found += __builtin_popcount(kept);
    }
#endif
    for (; i < count; i++) listed[found] = i, found += masks[i] != 0;
    return found;
}

/* A vertex's nearness has a byte for each lane: 255 less its depth, or 0 if the lane has not reached it. */
#define NEAR_BYTES (VECTOR_BYTES > 16 ? 32 : 16)
typedef uint8_t nearness __attribute__((vector_size(NEAR_BYTES)));

INLINE void set_nearness(uint8_t *row, uint32_t lanes, uint8_t value) {
#if VECTOR_BYTES == 64
    *(__m256i *)row = _mm256_mask_set1_epi8(*(__m256i *)row, lanes, value);
#else
    typedef uint64_t words __attribute__((vector_size(NEAR_BYTES)));
    EACH(j, 32 / NEAR_BYTES) {
        words copies;
        EACH(k, NEAR_BYTES / 8) copies[k] = (lanes >> (NEAR_BYTES * j + 8 * k) & 255) * 0x0101010101010101u;
        ((nearness *)row)[j] |= (nearness)((nearness)(copies & 0x8040201008040201u) != 0) & value;
    }
#endif
}

INLINE void clear_nearness(uint8_t *row) { EACH(j, 32 / NEAR_BYTES) ((nearness *)row)[j] = (nearness){0}; }

INLINE uint32_t equal_bytes(nearness a, nearness b) {
#if VECTOR_BYTES > 16
    return _mm256_movemask_epi8((__m256i)(a == b));
#elif defined(__SSE2__)
    return _mm_movemask_epi8((__m128i)(a == b));
#else
    typedef uint64_t words __attribute__((vector_size(16)));
    const words sums = ((words)(a == b) & 0x8040201008040201u) * 0x0101010101010101u >> 56;
    return sums[0] | sums[1] << 8;
#endif
}

INLINE nearness nearer(nearness a, nearness b) {
#if VECTOR_BYTES > 16
    return (nearness)_mm256_max_epu8((__m256i)a, (__m256i)b);
#elif defined(__SSE2__)
    return (nearness)_mm_max_epu8((__m128i)a, (__m128i)b);
#else
    return (a & (nearness)(a > b)) | (b & ~(nearness)(a > b));
#endif
}

/* For each of some vertices, mask those of `lanes` in which none is nearer. Returns the lanes that reached any. */
INLINE uint32_t mask_nearest(const uint8_t *rows, const int32_t *vertices, int64_t count, uint32_t lanes, uint32_t *masks) {
    enum { PARTS = 32 / NEAR_BYTES };
    const nearness *all = (const nearness *)rows;
    nearness best[PARTS] = {0};
    for (int64_t i = 0; i < count; i++) EACH(j, PARTS) best[j] = nearer(best[j], all[(int64_t)vertices[i] * PARTS + j]);
    EACH(j, PARTS) lanes &= ~(equal_bytes(best[j], (nearness){0}) << NEAR_BYTES * j);
    for (int64_t i = 0; i < count; i++) {
        uint32_t mask = 0;
        __builtin_prefetch(all + (int64_t)vertices[i + AHEAD / 2] * PARTS);
        EACH(j, PARTS) mask |= equal_bytes(best[j], all[(int64_t)vertices[i] * PARTS + j]) << NEAR_BYTES * j;
        masks[i] = mask & lanes;
    }
    return lanes;
}
