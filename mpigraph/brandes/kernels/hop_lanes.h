/* Row operations of betweenness by hops. A vertex has a row of path counts and one of coefficients, each with a number
 * for each of 16 or 32 lanes (sources). Shares are doubles. A count has `size` bytes: it is an integer that sticks
 * at 65,535, a float, which is exact below 2^24, or a double. */
#include "mpigraph/engine/search/level_lanes.h"

typedef uint16_t shorts __attribute__((vector_size(VECTOR_BYTES)));

typedef struct {
    int lanes, size;
    int is_far;  /* the rows outgrow every cache */
    int is_near; /* they stay in the core's own, so nothing is fetched ahead */
    void *sigma;
    double *coefficients;
    double *weights; /* by lane */
    int32_t *alarm;  /* a vector, which is not zero once a count is too large for its size */
} LaneRows;

#define VECTORS (lanes * size / VECTOR_BYTES)
#define MOST_VECTORS (256 / VECTOR_BYTES)
#define TOTALS (8 / DOUBLES)
#define COUNTS(v) ((bits *)row_at(rows.sigma, v, lanes * size))
#define SHARES(v) ((doubles *)row_at(rows.coefficients, v, lanes * 8))
#define SHAPED int lanes, int size, const LaneRows rows

/* Hides the sum from the compiler, which would work out the address of each of the row's vectors anew. */
INLINE void *row_at(void *rows, int64_t v, int bytes) {
    char *row = (char *)rows + v * bytes;
    __asm__("" : "+r"(row));
    return row;
}

/* Calls a primitive with its shape as constants, so that its row unrolls into registers. 16 lanes have no size 2. */
#define BY_SHAPE(f, rows, ...)                                                                            \
    (rows.size == 2    ? f(32, 2, rows, __VA_ARGS__)                                                      \
     : rows.lanes == 32 ? (rows.size == 4 ? f(32, 4, rows, __VA_ARGS__) : f(32, 8, rows, __VA_ARGS__))    \
                        : (rows.size == 4 ? f(16, 4, rows, __VA_ARGS__) : f(16, 8, rows, __VA_ARGS__)))

/* Vector j of a row of counts: sum + values in the masked lanes. */
INLINE bits plus_counts(int size, bits sum, bits values, int j, const uint32_t *mask) {
    if (size == 8) return (bits)plus_masked((doubles)sum, (doubles)values, j, mask);
#if VECTOR_BYTES == 64
    if (size == 4) return (bits)_mm512_mask_add_ps((floats)sum, _load_mask16((__mmask16 *)mask + j), (floats)sum, (floats)values);
    return (bits)_mm512_mask_adds_epu16((__m512i)sum, *mask, (__m512i)sum, (__m512i)values);
#else
    if (size == 4) {
        bits lane;
        EACH(k, 2 * DOUBLES) lane[k] = 1u << (2 * DOUBLES * j + k);
        return (bits)((floats)sum + (floats)(values & ((lane & (int32_t)*mask) == lane)));
    }
    shorts lane;
    EACH(k, 4 * DOUBLES) lane[k] = 1u << (4 * DOUBLES * j + k) % 16;
    const int half = 4 * DOUBLES * j / 16;
#ifdef __SSE2__
    const uint16_t sixteen = ((const uint16_t *)mask)[half];
#else
    const uint16_t sixteen = *mask >> 16 * half;
#endif
    const shorts added = (shorts)values & (shorts)((lane & sixteen) == lane);
#if VECTOR_BYTES == 32
    return (bits)_mm256_adds_epu16((__m256i)sum, (__m256i)added);
#elif defined(__SSE2__)
    return (bits)_mm_adds_epu16((__m128i)sum, (__m128i)added);
#else
    return (bits)(((shorts)sum + added) | (shorts)((shorts)sum + added < added));
#endif
#endif
}

INLINE bits times(int size, bits sigma, double copies) {
    if (size > 2) return size == 8 ? (bits)((doubles)sigma * copies) : (bits)((floats)sigma * (float)copies);
    return (bits)((shorts)sigma * (uint16_t)(int64_t)copies | (shorts)((shorts)sigma > (uint16_t)(65535 / copies)));
}

INLINE bits too_large(int size, bits sigma) {
    if (size == 2) return (bits)((shorts)sigma == 65535);
    return size == 4 ? (floats)sigma >= 0x1p24f : (bits)((doubles)sigma >= MOST_PATHS);
}

/* Lanes j × DOUBLES and on of a row of counts. */
INLINE doubles counts_at(int size, const void *row, int j) {
    typedef float halves __attribute__((vector_size(VECTOR_BYTES / 2)));
    if (size > 2) return size == 8 ? ((const doubles *)row)[j] : __builtin_convertvector(((const halves *)row)[j], doubles);
    const uint16_t *sigma = (const uint16_t *)row + j * DOUBLES;
#if VECTOR_BYTES == 64
    return _mm512_cvtepi32_pd(_mm256_cvtepu16_epi32(*(const __m128i *)sigma));
#elif VECTOR_BYTES == 32
    return _mm256_cvtepi32_pd(_mm_cvtepu16_epi32(_mm_loadl_epi64((const __m128i *)sigma)));
#elif defined(__SSE2__)
    return _mm_cvtepi32_pd(_mm_unpacklo_epi16(_mm_cvtsi32_si128(*(const int32_t *)sigma), _mm_setzero_si128()));
#else
    return (doubles){sigma[0], sigma[1]};
#endif
}

#define FETCH_NEAR(address) __builtin_prefetch(address)
#define FETCH_FAR(address) __builtin_prefetch(address, 0, 2) /* the second cache can await more lines than the first */

/* Vector j of a row of coefficients; but if the mask has no lane in its cache line, one that is at hand. */
INLINE const doubles *line_of(int lanes, const LaneRows rows, int64_t v, int j, uint32_t mask) {
    return SHARES(v & -(int64_t)((mask >> j / TOTALS * 8 & 255) != 0)) + j;
}

INLINE void clear_counts(SHAPED, int64_t v) { EACH(j, VECTORS) COUNTS(v)[j] = (bits){0}; }

INLINE void clear_shares(SHAPED, int64_t v) { EACH(j, lanes / DOUBLES) SHARES(v)[j] = (doubles){0}; }

INLINE void count_one(SHAPED, int64_t v, int lane) {
    if (size == 2) ((uint16_t *)COUNTS(v))[lane] = 1;
    else if (size == 4) ((float *)COUNTS(v))[lane] = 1;
    else ((double *)COUNTS(v))[lane] = 1;
}

INLINE void check(SHAPED, int64_t v) { EACH(j, VECTORS) *(bits *)rows.alarm |= too_large(size, COUNTS(v)[j]); }

/* Add the tail's counts, times `copies`, along its links. */
INLINE void spread(SHAPED, int64_t tail, double copies, const int32_t *heads, const uint32_t *masks, int64_t count) {
    bits own[MOST_VECTORS];
    EACH(j, VECTORS) own[j] = times(size, COUNTS(tail)[j], copies);
    for (int64_t i = 0; i < count; i++) {
        bits *head = COUNTS(heads[i]);
        EACH(line, lanes * size / 64) {
            if (rows.is_far) FETCH_FAR(COUNTS(heads[i + AHEAD]) + line * TOTALS);
            else if (size > 2) FETCH_NEAR(COUNTS(heads[i + AHEAD / 2]) + line * TOTALS);
        }
        EACH(j, VECTORS) head[j] = plus_counts(size, head[j], own[j], j, masks + i);
    }
}

/* For a vertex without rows: count its paths from the tails of its links, and add its share to theirs.
 * For edge scores, `flows` has a place for each link. */
INLINE void serve(SHAPED, double target_weight, const double *copies, const int32_t *tails, const uint32_t *masks, int64_t count,
                  double *flows) {
    bits paths[MOST_VECTORS];
    doubles share[32 / DOUBLES];
    EACH(j, VECTORS) paths[j] = (bits){0};
    for (int64_t i = 0; i < count; i++) EACH(j, VECTORS) {
        const bits own = COUNTS(tails[i])[j];
        paths[j] = plus_counts(size, paths[j], copies ? times(size, own, copies[tails[i]]) : own, j, masks + i);
    }
    EACH(j, VECTORS) *(bits *)rows.alarm |= too_large(size, paths[j]);
    EACH(j, lanes / DOUBLES) share[j] = ((const doubles *)rows.weights)[j] * target_weight / counts_at(size, paths, j);
    for (int64_t i = 0; i < count; i++) {
        doubles *tail = SHARES(tails[i]);
        EACH(line, lanes * size / 64) FETCH_NEAR(COUNTS(tails[i + AHEAD / 2]) + line * TOTALS);
        EACH(line, lanes / 8) FETCH_NEAR(SHARES(tails[i + AHEAD / 2]) + line * TOTALS);
        const uint32_t mask = masks[i]; /* or each store forces a new load, which only AVX-512 does for free */
        if (flows) {
            doubles totals[TOTALS] = {0};
            EACH(j, lanes / DOUBLES) {
                const doubles handed = masked(share[j], j, mask);
                tail[j] += handed, totals[j % TOTALS] += counts_at(size, COUNTS(tails[i]), j) * handed;
            }
            flows[i] = total_of(totals);
        }
        else EACH(j, lanes / DOUBLES) tail[j] = plus_masked(tail[j], share[j], j, VECTOR_BYTES == 64 ? masks + i : &mask);
    }
}

/* Coefficients become the pairs' weights / sigma. If the row `was_served` some S, add `copies` × S and return the sum of
 * sigma × S. */
INLINE double start(SHAPED, int64_t v, double target_weight, double copies, int was_served) {
    doubles totals[TOTALS] = {0};
    EACH(j, lanes / DOUBLES) {
        const doubles paths = counts_at(size, COUNTS(v), j);
        const doubles own = ((const doubles *)rows.weights)[j] * target_weight / paths;
        if (was_served) totals[j % TOTALS] += paths * SHARES(v)[j];
        SHARES(v)[j] = was_served ? own + SHARES(v)[j] * copies : own;
    }
    return was_served ? total_of(totals) : 0;
}

/* With S the sum of the coefficients along the links: add `copies` × S to the tail's, and return the sum of sigma × S. */
INLINE double gather(SHAPED, int64_t tail, double copies, const int32_t *heads, const uint32_t *masks, int64_t count) {
    doubles sum[32 / DOUBLES], totals[TOTALS];
    EACH(j, lanes / DOUBLES) sum[j] = (doubles){0};
    for (int64_t i = count - 1; i >= 0; i--) {
        if (rows.is_far) {
            EACH(line, lanes / 8) FETCH_FAR(line_of(lanes, rows, heads[i - AHEAD], line * TOTALS, masks[i - AHEAD]));
            EACH(j, lanes / DOUBLES) sum[j] = plus_masked(sum[j], *line_of(lanes, rows, heads[i], j, masks[i]), j, masks + i);
        } else {
            const doubles *head = SHARES(heads[i]);
            if (!rows.is_near) EACH(line, lanes / 8) FETCH_NEAR(SHARES(heads[i - AHEAD / 2]) + line * TOTALS);
            EACH(j, lanes / DOUBLES) sum[j] = plus_masked(sum[j], head[j], j, masks + i);
        }
    }
    EACH(j, lanes / DOUBLES) {
        const doubles through = counts_at(size, COUNTS(tail), j) * sum[j];
        SHARES(tail)[j] += sum[j] * copies;
        totals[j % TOTALS] = j < TOTALS ? through : totals[j % TOTALS] + through;
    }
    return total_of(totals);
}

/* As `gather`, for edge scores: each link's sigma × coefficients × `scale` are added to the flow at its place. */
INLINE void gather_flows(SHAPED, int64_t tail, const int32_t *heads, const uint32_t *masks, const int32_t *places,
                         int64_t count, double copies, double scale, double *flows) {
    doubles sum[32 / DOUBLES], paths[32 / DOUBLES];
    EACH(j, lanes / DOUBLES) sum[j] = (doubles){0}, paths[j] = counts_at(size, COUNTS(tail), j);
    for (int64_t i = count - 1; i >= 0; i--) {
        const doubles *head = SHARES(heads[i]);
        doubles totals[TOTALS];
        if (!rows.is_near) EACH(line, lanes / 8) FETCH_NEAR(SHARES(heads[i - AHEAD / 2]) + line * TOTALS);
        EACH(j, lanes / DOUBLES) {
            const doubles share = masked(head[j], j, masks[i]);
            sum[j] += share;
            totals[j % TOTALS] = j < TOTALS ? paths[j] * share : totals[j % TOTALS] + paths[j] * share;
        }
        flows[places[i]] += scale * total_of(totals);
    }
    EACH(j, lanes / DOUBLES) SHARES(tail)[j] += sum[j] * copies;
}

INLINE double weight_of(const LaneRows rows, uint32_t mask) {
    doubles totals[TOTALS] = {0};
    EACH(j, 32 / DOUBLES) totals[j % TOTALS] += masked(((const doubles *)rows.weights)[j], j, mask);
    return total_of(totals);
}

#define row_clear_counts(...) BY_SHAPE(clear_counts, __VA_ARGS__)
#define row_clear_shares(...) BY_SHAPE(clear_shares, __VA_ARGS__)
#define row_count_one(...) BY_SHAPE(count_one, __VA_ARGS__)
#define row_check(...) BY_SHAPE(check, __VA_ARGS__)
#define row_spread(...) BY_SHAPE(spread, __VA_ARGS__)
#define row_serve(...) BY_SHAPE(serve, __VA_ARGS__)
#define row_start(...) BY_SHAPE(start, __VA_ARGS__)
#define row_gather(...) BY_SHAPE(gather, __VA_ARGS__)
#define row_gather_flows(...) BY_SHAPE(gather_flows, __VA_ARGS__)
