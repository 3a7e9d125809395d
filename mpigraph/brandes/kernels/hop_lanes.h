/* Row operations of the search by hops. A vertex has a row of path counts and one of shares, each with a number
 * for each of 16 or 32 lanes (sources). Counts are floats, which are exact below 2^24, or doubles if `wide`. */
#include "mpigraph/core/vector.h"

#define VECTORS(lanes, wide) ((lanes) * (4 + 4 * (wide)) / VECTOR_BYTES)
#define TOTALS (8 / DOUBLES)

/* Calls a primitive with its shape as constants, so that its row unrolls into registers. */
#define BY_SHAPE(f, lanes, wide, ...)                                      \
    ((lanes) == 32 ? ((wide) ? f(32, 1, __VA_ARGS__) : f(32, 0, __VA_ARGS__)) \
                   : ((wide) ? f(16, 1, __VA_ARGS__) : f(16, 0, __VA_ARGS__)))

INLINE floats plus_masked_floats(floats sum, floats values, int j, const uint32_t *mask) {
#if VECTOR_BYTES == 64
    return _mm512_mask_add_ps(sum, _load_mask16((__mmask16 *)mask + j), sum, values);
#else
    bits lane;
    EACH(k, 2 * DOUBLES) lane[k] = 1u << (2 * DOUBLES * j + k);
    return sum + (floats)((bits)values & ((lane & (int32_t)*mask) == lane));
#endif
}

INLINE doubles counts_at(int wide, const void *row, int j) {
    typedef float halves __attribute__((vector_size(VECTOR_BYTES / 2)));
    return wide ? ((const doubles *)row)[j] : __builtin_convertvector(((const halves *)row)[j], doubles);
}

/* Lists of links run on from one tail to the next, and may be read AHEAD entries past their end.
 * Fetching ahead pays only if the graph `is_far`: 1 if it outgrows the nearer caches, and 2 if all. */
#define AHEAD 24
INLINE void fetch_row(const void *rows, int64_t row, int bytes) {
    EACH(line, bytes / 64) __builtin_prefetch((const void *)((uintptr_t)rows + row * bytes + 64 * line));
}

/* The cache line of a row of doubles that holds vector j; but if the mask has no lane in it, one that is at hand. */
INLINE const doubles *line_of(const double *rows, int lanes, int64_t row, int j, uint32_t mask) {
    const int64_t is_wanted = (mask >> j / TOTALS * 8 & 255) != 0;
    return (const doubles *)(rows + (row * lanes & -is_wanted)) + j;
}

/* Add the tail's counts, times `copies`, along its links. */
INLINE void spread(int lanes, int wide, void *rows, int64_t tail, double copies, const int32_t *heads, const uint32_t *masks,
                   int64_t count, int is_far) {
    const int64_t vectors = VECTORS(lanes, wide);
    bits row[VECTORS(32, 1)];
    EACH(j, vectors) {
        const bits own = ((bits *)rows)[tail * vectors + j];
        row[j] = wide ? (bits)((doubles)own * copies) : (bits)((floats)own * (float)copies);
    }
    for (int64_t i = 0; i < count; i++) {
        bits *head = (bits *)rows + heads[i] * vectors;
        if (is_far) fetch_row(rows, heads[i + AHEAD], vectors * VECTOR_BYTES);
        EACH(j, vectors) {
            if (wide) ((doubles *)head)[j] = plus_masked(((doubles *)head)[j], (doubles)row[j], j, masks + i);
            else ((floats *)head)[j] = plus_masked_floats(((floats *)head)[j], (floats)row[j], j, masks + i);
        }
    }
}

/* shares = demand × weights / counts. Raises `largest`, a vector, to the counts. */
INLINE void start(int lanes, int wide, const void *counts, const double *weights, double demand, double *shares,
                  double *largest) {
    doubles most = *(doubles *)largest;
    EACH(j, lanes / DOUBLES) {
        const doubles paths = counts_at(wide, counts, j);
        ((doubles *)shares)[j] = ((const doubles *)weights)[j] * demand / paths;
        most = larger(most, paths);
    }
    *(doubles *)largest = most;
}

/* With S the sum of the shares along the links: add `copies` × S to the tail's, and return the sum of counts × S. */
INLINE double gather(int lanes, int wide, const void *counts, double *shares, int64_t tail, double copies,
                     const int32_t *heads, const uint32_t *masks, int64_t count, int is_far) {
    const int64_t vectors = lanes / DOUBLES;
    doubles sum[32 / DOUBLES], totals[TOTALS];
    EACH(j, vectors) sum[j] = (doubles){0};
    for (int64_t i = count - 1; i >= 0; i--) {
        const doubles *row = (const doubles *)shares + heads[i] * vectors;
        if (is_far > 1) {
            EACH(line, lanes / 8) __builtin_prefetch(line_of(shares, lanes, heads[i - AHEAD], line * TOTALS, masks[i - AHEAD]));
            EACH(j, vectors) sum[j] = plus_masked(sum[j], *line_of(shares, lanes, heads[i], j, masks[i]), j, masks + i);
        } else {
            if (is_far) fetch_row(shares, heads[i - AHEAD], lanes * 8);
            EACH(j, vectors) sum[j] = plus_masked(sum[j], row[j], j, masks + i);
        }
    }
    EACH(j, vectors) {
        const doubles through = counts_at(wide, counts, j) * sum[j];
        ((doubles *)shares)[tail * vectors + j] += sum[j] * copies;
        totals[j % TOTALS] = j < TOTALS ? through : totals[j % TOTALS] + through;
    }
    return total_of(totals);
}

/* The sum of counts × shares in the masked lanes. */
INLINE double dot(int lanes, int wide, const void *counts, const double *shares, uint32_t mask) {
    doubles totals[TOTALS] = {0};
    EACH(j, lanes / DOUBLES) totals[j % TOTALS] += counts_at(wide, counts, j) * masked(((const doubles *)shares)[j], j, mask);
    return total_of(totals);
}

INLINE void clear(int lanes, int wide, void *counts) { EACH(j, VECTORS(lanes, wide)) ((bits *)counts)[j] = (bits){0}; }

/* The sum of the masked lanes of a row of 32 doubles. */
INLINE double row_sum(const double *row, uint32_t mask) {
    doubles totals[TOTALS] = {0};
    EACH(j, 32 / DOUBLES) totals[j % TOTALS] += masked(((const doubles *)row)[j], j, mask);
    return total_of(totals);
}

#define row_spread(...) BY_SHAPE(spread, __VA_ARGS__)
#define row_start(...) BY_SHAPE(start, __VA_ARGS__)
#define row_gather(...) BY_SHAPE(gather, __VA_ARGS__)
#define row_dot(...) BY_SHAPE(dot, __VA_ARGS__)
#define row_clear(...) BY_SHAPE(clear, __VA_ARGS__)
