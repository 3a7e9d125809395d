/* Row operations of the batched kernel. A row has a number for each of 16 or 32 lanes (sources).
 * A row of path counts holds floats, which are exact below 2^24, or doubles if it is `wide`. */
#include "mpigraph/core/vector.h"

#define VECTORS(lanes, wide) ((lanes) * (4 + 4 * (wide)) / VECTOR_BYTES)

/* Calls a primitive with its shape as constants, so that its row unrolls into registers. */
#define BY_SHAPE(f, lanes, wide, ...)                                      \
    ((lanes) == 32 ? ((wide) ? f(32, 1, __VA_ARGS__) : f(32, 0, __VA_ARGS__)) \
                   : ((wide) ? f(16, 1, __VA_ARGS__) : f(16, 0, __VA_ARGS__)))

#define EIGHT(f, i) f(i), f(i + 1), f(i + 2), f(i + 3), f(i + 4), f(i + 5), f(i + 6), f(i + 7)
#define ONCE(i) (int32_t)(1u << (i))
#define TWICE(i) ONCE(i), ONCE(i)
static const int32_t LANE_BITS[2][64] __attribute__((aligned(64))) = {
    {EIGHT(ONCE, 0), EIGHT(ONCE, 8), EIGHT(ONCE, 16), EIGHT(ONCE, 24)},
    {EIGHT(TWICE, 0), EIGHT(TWICE, 8), EIGHT(TWICE, 16), EIGHT(TWICE, 24)},
};

INLINE bits in_mask(int wide, int j, uint32_t mask) {
#if VECTOR_BYTES == 16 /* with so few lanes to a vector, looking up beats computing */
    static const bits PAIRS[4] = {{0, 0, 0, 0}, {-1, -1, 0, 0}, {0, 0, -1, -1}, {-1, -1, -1, -1}};
    if (wide) return PAIRS[mask >> 2 * j & 3];
#endif
    bits lane = ((const bits *)LANE_BITS[wide])[j];
    return (lane & (int32_t)mask) == lane;
}

INLINE doubles counts_at(int wide, const void *row, int j) {
    if (wide) return ((const doubles *)row)[j];
    doubles widened;
    EACH(k, DOUBLES) widened[k] = ((const float *)row)[j * DOUBLES + k];
    return widened;
}

/* Lists of links run on from one visit to the next, and may be read AHEAD entries past their end.
 * Fetching ahead pays only if the level `is_far`: too large for the nearer caches. */
#define AHEAD 12
INLINE void fetch_row(const void *rows, int64_t row, int bytes) {
    EACH(line, bytes / 64) __builtin_prefetch((const void *)((uintptr_t)rows + row * bytes + 64 * line));
}

/* Zero the lanes outside the mask and scale the rest. Counts too large for their type set bits of `alarm`. */
INLINE void settle(int lanes, int wide, void *row, uint32_t mask, double scale, void *alarm) {
    bits too_large = *(bits *)alarm;
    EACH(j, VECTORS(lanes, wide)) {
        bits kept = ((bits *)row)[j] & in_mask(wide, j, mask);
        if (wide) too_large |= (bits)((((doubles *)row)[j] = (doubles)kept * scale) > 1e250);
        else too_large |= (((floats *)row)[j] = (floats)kept * (float)scale) >= 16777216.0f;
    }
    *(bits *)alarm = too_large;
}

/* Add row and mask `from` to each of the listed ones. */
INLINE void spread(int lanes, int wide, void *rows, uint32_t *masks, int64_t from, const int32_t *to,
                   int64_t count, int is_far) {
    const int64_t vectors = VECTORS(lanes, wide);
    const uint32_t mask = masks[from];
    bits row[VECTORS(32, 1)];
    EACH(j, vectors) row[j] = ((bits *)rows)[from * vectors + j];
    for (int64_t i = 0; i < count; i++) {
        const int64_t place = to[i];
        bits *target = (bits *)rows + place * vectors;
        if (is_far) fetch_row(rows, to[i + AHEAD], vectors * VECTOR_BYTES);
        masks[place] |= mask;
        EACH(j, vectors) {
            if (wide) ((doubles *)target)[j] += (doubles)row[j];
            else ((floats *)target)[j] += (floats)row[j];
        }
    }
}

/* With S the sum of the listed rows of `shares`: set out = scale (own weights / counts + S) in the lanes
 * that have a count and 0 elsewhere, and return the sum of counts S. */
INLINE double gather(int lanes, int wide, const void *counts, const double *shares, int64_t first,
                     const int32_t *from, int64_t count, int is_far, const double *weights, double own,
                     double scale, double *out) {
    const int64_t vectors = lanes / DOUBLES;
    doubles sum[32 / DOUBLES], totals[8 / DOUBLES];
    EACH(j, vectors) sum[j] = (doubles){0};
    EACH(j, 8 / DOUBLES) totals[j] = (doubles){0};
    for (int64_t i = 0; i < count; i++) {
        const doubles *row = (const doubles *)shares + (from[i] - first) * vectors;
        if (is_far) fetch_row(shares, from[i + AHEAD] - first, lanes * 8);
        EACH(j, vectors) sum[j] += row[j];
    }
    EACH(j, vectors) {
        doubles paths = counts_at(wide, counts, j);
        doubles share = (((const doubles *)weights)[j] * own / paths + sum[j]) * scale;
        ((bits *)out)[j] = (bits)share & (bits)(paths > 0.0);
        totals[j % (8 / DOUBLES)] += paths * sum[j];
    }
    return total_of(totals);
}

INLINE double dot(int lanes, int wide, const void *counts, const double *row) {
    doubles totals[8 / DOUBLES];
    EACH(j, 8 / DOUBLES) totals[j] = (doubles){0};
    EACH(j, lanes / DOUBLES) totals[j % (8 / DOUBLES)] += counts_at(wide, counts, j) * ((const doubles *)row)[j];
    return total_of(totals);
}

/* The sum of the masked lanes of a row of 32 doubles. */
INLINE double row_sum(const double *row, uint32_t mask) {
    doubles totals[8 / DOUBLES];
    EACH(j, 8 / DOUBLES) totals[j] = (doubles){0};
    EACH(j, 32 / DOUBLES) totals[j % (8 / DOUBLES)] += (doubles)(((const bits *)row)[j] & in_mask(1, j, mask));
    return total_of(totals);
}

#define row_settle(...) BY_SHAPE(settle, __VA_ARGS__)
#define row_spread(...) BY_SHAPE(spread, __VA_ARGS__)
#define row_gather(...) BY_SHAPE(gather, __VA_ARGS__)
#define row_dot(...) BY_SHAPE(dot, __VA_ARGS__)
