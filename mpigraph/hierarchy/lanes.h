/* Rows of distances from 64 sources, one in each lane.
 *
 * A row is of one of three kinds: 32-bit integers, 64-bit integers or doubles. None is negative, so all
 * order as their bit patterns, and also as the floats with those patterns, which is all that SSE2 and AVX2
 * can compare quickly. A source's own distance is `origin(kind)`, which keeps those floats normal. */
#pragma once
#include "mpigraph/core/vector.h"

enum { LANES = 64, SHORT = 0, LONG = 1, REAL = 2, KEYS_A_VECTOR = DOUBLES };

#define BY_KIND(f, kind, ...) \
    ((kind) == SHORT ? f(SHORT, __VA_ARGS__) : (kind) == LONG ? f(LONG, __VA_ARGS__) : f(REAL, __VA_ARGS__))
#define PER_VECTOR(kind) (VECTOR_BYTES / ((kind) == SHORT ? 4 : 8))
#define ROW(kind) (LANES / PER_VECTOR(kind))
#define STRIP(kind) (ROW(kind) < 8 ? ROW(kind) : 8) /* vectors that are held in registers at once */

INLINE int64_t origin(int kind) { return kind == SHORT ? 1 << 23 : kind == LONG ? 1LL << 52 : 0; }
INLINE int64_t row_bytes(int kind) { return ROW(kind) * VECTOR_BYTES; }
INLINE int64_t beyond(int kind) { return kind == SHORT ? 1 << 30 : kind == LONG ? 1LL << 62 : 0x7FFLL << 52; }
INLINE bits in_all(int kind, int64_t key) { return kind == SHORT ? (bits){0} + (int32_t)key : (bits)((longs){0} + key); }

INLINE bits longer(int kind, bits a, bits b) {
    return kind == SHORT ? a + b : kind == LONG ? (bits)((longs)a + (longs)b) : (bits)((doubles)a + (doubles)b);
}

#if VECTOR_BYTES == 64
INLINE bits least(int kind, bits a, bits b) {
    return (bits)(kind == SHORT ? _mm512_min_epi32((__m512i)a, (__m512i)b) : _mm512_min_epi64((__m512i)a, (__m512i)b));
}
INLINE uint64_t at_most(int kind, bits a, bits b) {
    return kind == SHORT ? _mm512_cmple_epi32_mask((__m512i)a, (__m512i)b) : _mm512_cmple_epi64_mask((__m512i)a, (__m512i)b);
}
#elif defined(__SSE2__)
#if VECTOR_BYTES == 32
#define X86(name) _mm256_##name
#else
#define X86(name) _mm_##name
#endif
INLINE bits least(int kind, bits a, bits b) {
    return kind == SHORT ? (bits)X86(min_ps)((floats)a, (floats)b) : (bits)X86(min_pd)((doubles)a, (doubles)b);
}
INLINE uint64_t at_most(int kind, bits a, bits b) {
    return kind == SHORT ? X86(movemask_ps)((floats)((floats)a <= (floats)b))
                         : X86(movemask_pd)((doubles)((doubles)a <= (doubles)b));
}
#else
INLINE bits least(int kind, bits a, bits b) {
    bits is_less = kind == SHORT ? a < b : (bits)((longs)a < (longs)b);
    return (a & is_less) | (b & ~is_less);
}
INLINE uint64_t at_most(int kind, bits a, bits b) {
    uint64_t mask = 0;
    EACH(k, PER_VECTOR(kind)) mask |= (uint64_t)(kind == SHORT ? a[k] <= b[k] : ((longs)a)[k] <= ((longs)b)[k]) << k;
    return mask;
}
#endif

/* `at_most` for four vectors at once. Narrowing their answers to bytes takes fewer steps than four masks do. */
INLINE uint64_t four_at_most(int kind, const bits *a, const bits *b) {
#if defined(__SSE2__) && VECTOR_BYTES < 64
    if (kind == SHORT) {
        typedef long long wholes __attribute__((vector_size(VECTOR_BYTES)));
        wholes bytes = X86(packs_epi16)(X86(packs_epi32)((wholes)(a[0] > b[0]), (wholes)(a[1] > b[1])),
                                        X86(packs_epi32)((wholes)(a[2] > b[2]), (wholes)(a[3] > b[3])));
#if VECTOR_BYTES == 32
        bytes = _mm256_permutevar8x32_epi32(bytes, (wholes)(bits){0, 4, 1, 5, 2, 6, 3, 7});
#endif
        return (uint32_t)X86(movemask_epi8)(bytes) ^ ~0ULL >> (64 - VECTOR_BYTES);
    }
#endif
    uint64_t mask = 0;
    EACH(j, 4) mask |= at_most(kind, a[j], b[j]) << j * PER_VECTOR(kind);
    return mask;
}

/* Set row `head` to the least of the rows `tails`, each plus its length. With `tight`, mark for each tail
 * the lanes in which it gives that distance, if the distance is within the limit. */
INLINE void nearest(int kind, void *rows, int64_t head, const int32_t *tails, const int64_t *lengths,
                    int64_t count, int64_t limit, uint64_t *tight) {
    for (int strip = 0; strip < ROW(kind); strip += STRIP(kind)) {
        bits *part = (bits *)rows + strip, best[8];
        EACH(j, STRIP(kind)) best[j] = in_all(kind, beyond(kind));
        for (int64_t i = 0; i < count; i++) {
            const bits *tail = part + (int64_t)tails[i] * ROW(kind), length = in_all(kind, lengths[i]);
            EACH(j, STRIP(kind)) best[j] = least(kind, best[j], longer(kind, tail[j], length));
        }
        EACH(j, STRIP(kind)) part[head * ROW(kind) + j] = best[j];
        if (!tight) continue;
        EACH(j, STRIP(kind)) {
            best[j] = least(kind, best[j], in_all(kind, limit));
            if (kind == REAL) best[j] = least(kind, (bits)((longs)best[j] + (int64_t)FLOAT_TIE), in_all(kind, limit));
        }
        for (int64_t i = 0; i < count; i++) {
            const bits *tail = part + (int64_t)tails[i] * ROW(kind), length = in_all(kind, lengths[i]);
            uint64_t mask = 0;
            EACH(four, STRIP(kind) / 4) {
                bits ways[4];
                EACH(j, 4) ways[j] = longer(kind, tail[4 * four + j], length);
                mask |= four_at_most(kind, ways, best + 4 * four) << 4 * four * PER_VECTOR(kind);
            }
            tight[i] = strip ? tight[i] | mask << strip * PER_VECTOR(kind) : mask;
        }
    }
}

/* Make row `first + lane` that of a source which stands in that lane alone. */
INLINE void rows_of_sources(int kind, void *rows, int64_t first) {
    for (int64_t cell = 0; cell < LANES * LANES; cell++) {
        const int64_t key = cell / LANES == cell % LANES ? origin(kind) : beyond(kind);
        if (kind == SHORT) ((int32_t *)rows)[first * LANES + cell] = key;
        else ((int64_t *)rows)[first * LANES + cell] = key;
    }
}

/* Lower each of a stretch of 64-bit keys to the one beside it in `from`, plus a length. */
INLINE void row_lower(int is_real, int64_t *restrict to, const int64_t *restrict from, int64_t length, int64_t count) {
    const union { int64_t key; double real; } step = {length};
    if (is_real) for (int64_t i = 0; i < count; i++) {
        const double way = ((const double *)from)[i] + step.real, known = ((double *)to)[i];
        ((double *)to)[i] = way < known ? way : known;
    }
    else for (int64_t i = 0; i < count; i++) to[i] = from[i] + length < to[i] ? from[i] + length : to[i];
}

#define row_nearest(...) BY_KIND(nearest, __VA_ARGS__)
