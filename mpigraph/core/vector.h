/* What the vector primitives of all kernels share.
 *
 * One text serves every path: setup.py compiles it with VECTOR_BYTES = 16, 32 and 64. Sums across lanes
 * keep one order on all of them, so they give the same bits. Rows are aligned to 64 bytes. */
#pragma once
#include <stdint.h>
#ifdef __SSE2__
#include <immintrin.h>
#endif

#include "mpigraph/core/limits.h"

typedef float floats __attribute__((vector_size(VECTOR_BYTES)));
typedef double doubles __attribute__((vector_size(VECTOR_BYTES)));
typedef int32_t bits __attribute__((vector_size(VECTOR_BYTES)));
typedef int64_t longs __attribute__((vector_size(VECTOR_BYTES)));

#define DOUBLES (VECTOR_BYTES / 8)
#define INLINE static inline __attribute__((always_inline))
#define EACH(j, count) _Pragma("GCC unroll 32") for (int j = 0, j##_end = (count); j < j##_end; j++)

/* The sum of eight running totals. */
INLINE double total_of(const doubles *eight) {
    typedef double two __attribute__((vector_size(16)));
#if VECTOR_BYTES == 64
    const __m256d four = _mm512_castpd512_pd256(eight[0]) + _mm512_extractf64x4_pd(eight[0], 1);
#elif VECTOR_BYTES == 32
    const __m256d four = eight[0] + eight[1];
#endif
#if VECTOR_BYTES > 16
    const two pair = _mm256_castpd256_pd128(four) + _mm256_extractf128_pd(four, 1);
#else
    const two pair = (eight[0] + eight[2]) + (eight[1] + eight[3]);
#endif
    return pair[0] + pair[1];
}

/* Vector j of a row of doubles, with zero in the lanes outside the row's mask. */
INLINE doubles masked(doubles values, int j, uint64_t mask) {
#if VECTOR_BYTES == 64
    return _mm512_maskz_mov_pd(mask >> 8 * j, values);
#elif VECTOR_BYTES == 32
#define FOUR(i) {-((i) & 1), -((i) >> 1 & 1), -((i) >> 2 & 1), -((i) >> 3)}
#define FOUR_FOURS(i) FOUR(i), FOUR(i + 1), FOUR(i + 2), FOUR(i + 3)
    static const longs KEPT[16] = {FOUR_FOURS(0), FOUR_FOURS(4), FOUR_FOURS(8), FOUR_FOURS(12)};
    return (doubles)((longs)values & KEPT[mask >> 4 * j & 15]);
#else
    static const longs KEPT[4] = {{0, 0}, {-1, 0}, {0, -1}, {-1, -1}};
    return (doubles)((longs)values & KEPT[mask >> 2 * j & 3]);
#endif
}

INLINE doubles larger(doubles a, doubles b) {
#if VECTOR_BYTES == 64
    return _mm512_max_pd(a, b);
#elif VECTOR_BYTES == 32
    return _mm256_max_pd(a, b);
#elif defined(__SSE2__)
    return _mm_max_pd(a, b);
#else
    return (doubles)(((longs)a & (longs)(a > b)) | ((longs)b & ~(longs)(a > b)));
#endif
}

/* As `masked`, for the first eight vectors of a row. A loop over them reads the mask once, by the byte. */
INLINE doubles masked_in_strip(doubles values, int j, const void *mask) {
#if VECTOR_BYTES == 64
    return _mm512_maskz_mov_pd(_load_mask8((__mmask8 *)mask + j), values);
#elif VECTOR_BYTES == 32
    const __m256i signs = _mm256_sllv_epi64(_mm256_set1_epi32(*(const uint32_t *)mask), (__m256i)(longs){3, 2, 1, 0});
    doubles kept; /* GCC would turn the intrinsic into two instructions */
    __asm__("vblendvpd %3, %2, %1, %0" : "=x"(kept) : "x"((doubles){0}), "xm"(values), "x"(_mm256_slli_epi64(signs, 28 - 4 * j)));
    return kept;
#else
    return masked(values, j, *(const uint32_t *)mask);
#endif
}

/* sum + masked(values), for sums that are not -0. */
INLINE doubles plus_masked(doubles sum, doubles values, int j, const void *mask) {
#if VECTOR_BYTES == 64
    return _mm512_mask_add_pd(sum, _load_mask8((__mmask8 *)mask + j), sum, values);
#else
    return sum + masked_in_strip(values, j, mask);
#endif
}
