/* Rows of 64 doubles for the sweep: path counts on the way down the tree, and flows on the way back. */
#include "mpigraph/hierarchy/lanes.h"

#define ALL(j) EACH(j, LANES / DOUBLES)
#define TOTALS (8 / DOUBLES)

/* Lanes go in strips that fill the registers. Neighbouring lanes mostly take the same way, so a mask has empty ones. */
#define STRIPS(first) for (int first = 0; first < LANES / DOUBLES; first += 8)
#define STRIP_OF(mask, first) ((mask) >> (first) * DOUBLES & ~0ULL >> (64 - 8 * DOUBLES))

/* to = (or +=) the sum of the rows, each times its scale and in its masked lanes. */
INLINE void row_combine(double *to, int is_first, double *const *rows, const double *scales, const uint64_t *masks,
                        int64_t count) {
    STRIPS(first) {
        doubles sum[8];
        EACH(j, 8) sum[j] = is_first ? (doubles){0} : ((doubles *)to)[first + j];
        for (int64_t i = 0; i < count; i++) {
            const uint64_t mask = STRIP_OF(masks[i], first);
            const doubles *row = (const doubles *)rows[i] + first;
            const double scale = scales[i];
            if (DOUBLES == 8 || mask) EACH(j, 8) sum[j] += masked_in_strip(row[j] * scale, j, &mask);
        }
        EACH(j, 8) ((doubles *)to)[first + j] = sum[j];
    }
}

INLINE void row_add(double *to, double *row, double scale, uint64_t mask) { row_combine(to, 0, &row, &scale, &mask, 1); }

INLINE int row_exceeds(const double *row, double most) {
    uint64_t within = (1 << DOUBLES) - 1;
    doubles totals[TOTALS];
    EACH(j, TOTALS) totals[j] = ((const doubles *)row)[j];
    ALL(j) if (j >= TOTALS) totals[j % TOTALS] += ((const doubles *)row)[j];
    EACH(j, TOTALS) within &= at_most(REAL, (bits)totals[j], (bits)((doubles){0} + most));
    return within != (1 << DOUBLES) - 1;
}

/* flow = (or +=) scale × weights. */
INLINE void row_scaled(double *flow, int is_first, const double *weights, double scale) {
    if (is_first) ALL(j) ((doubles *)flow)[j] = ((const doubles *)weights)[j] * scale;
    else ALL(j) ((doubles *)flow)[j] += ((const doubles *)weights)[j] * scale;
}

INLINE void row_divide(double *flow, const double *sigma) {
    ALL(j) ((doubles *)flow)[j] /= ((const doubles *)sigma)[j];
}

/* Add the masked lanes of the row to `to`, or set it. They are first multiplied by `scale`, and by any
 * `sigma`. Returns their sum. */
INLINE double pass(int is_first, double *to, const double *row, const double *sigma, double scale, uint64_t mask) {
    doubles totals[TOTALS] = {0};
    STRIPS(first) {
        const uint64_t strip = STRIP_OF(mask, first);
        doubles *sum = (doubles *)to + first;
        if (DOUBLES == 8 || strip) EACH(j, 8) {
            doubles part = ((const doubles *)row)[first + j];
            part = masked_in_strip(sigma ? ((const doubles *)sigma)[first + j] * scale * part : scale * part, j, &strip);
            sum[j] = is_first ? part : sum[j] + part;
            totals[j % TOTALS] += part;
        }
        else if (is_first) EACH(j, 8) sum[j] = (doubles){0};
    }
    return total_of(totals);
}

INLINE double row_pass(double *to, int is_first, const double *row, const double *sigma, double scale, uint64_t mask) {
    if (sigma) return is_first ? pass(1, to, row, sigma, scale, mask) : pass(0, to, row, sigma, scale, mask);
    return is_first ? pass(1, to, row, 0, scale, mask) : pass(0, to, row, 0, scale, mask);
}

INLINE double row_total(const double *row, uint64_t mask) {
    doubles totals[TOTALS] = {0};
    ALL(j) totals[j % TOTALS] += masked(((const doubles *)row)[j], j, mask);
    return total_of(totals);
}

/* The rows of a part's boundary, in a form in which equivalent sources have equal lanes. */

typedef uint32_t words __attribute__((vector_size(VECTOR_BYTES)));

INLINE words stirred(words hash, words key) {
    hash += key;
    hash += hash << 10;
    return hash ^ hash >> 6;
}

INLINE doubles smaller(doubles a, doubles b) { return (doubles)least(REAL, (bits)a, (bits)b); }

/* Copy the rows `which` to `keys`, with whole distances shifted so that each lane's least is `origin`. Gives
 * that least distance, and a hash of the differences from it: one word for each 32 bits of a lane. */
INLINE void relative(int kind, void *keys, void *nearest, void *hashes, const void *rows, const int32_t *which, int64_t count) {
    const bits none = in_all(kind, beyond(kind));
    for (int first = 0; first < ROW(kind); first += 4) {
        bits base[4], shift[4];
        words hash[4] = {0};
        EACH(j, 4) base[j] = none;
        for (int64_t i = 0; i < count; i++)
            EACH(j, 4) base[j] = least(kind, base[j], ((const bits *)rows)[(int64_t)which[i] * ROW(kind) + first + j]);
        EACH(j, 4) {
            ((bits *)nearest)[first + j] = base[j];
            /* Adding 2^22 times the least double's power of 2 rounds off the noise, and hashes that power too. */
            const doubles rounder = (doubles)((longs)base[j] & (longs)none) * 0x1p22;
            shift[j] = kind == REAL ? (bits)rounder : kind == LONG ? (bits)(origin(kind) - (longs)base[j]) : (int32_t)origin(kind) - base[j];
        }
        for (int64_t i = 0; i < count; i++) EACH(j, 4) {
            const bits distance = ((const bits *)rows)[(int64_t)which[i] * ROW(kind) + first + j];
            bits key = longer(kind, kind == REAL ? (bits)((doubles)distance - (doubles)base[j]) : distance, shift[j]);
            if (kind != REAL) { /* the top bit but one marks no path, and no other is set then */
                const bits is_none = kind == SHORT ? -(distance >> 30) : (bits)-((longs)distance >> 62);
                key = (key & ~is_none) | (none & is_none);
            }
            ((bits *)keys)[i * ROW(kind) + first + j] = kind == REAL ? distance : key;
            hash[j] = stirred(hash[j], (words)key);
        }
        EACH(j, 4) ((words *)hashes)[first + j] = hash[j];
    }
}

#define rows_relative(...) BY_KIND(relative, __VA_ARGS__)

/* Divide the counts of each lane by their least. A count outside its row's mask becomes 1. Gives a digest
 * of each lane, which is 0 only if all its counts are equal. A mask that has all `lanes` need not be read. */
INLINE void rows_in_proportion(double *ratios, double *digest, double *const *rows, const uint64_t *masks, uint64_t lanes, int64_t count) {
    const doubles none = (doubles)in_all(REAL, beyond(REAL));
    for (int first = 0; first < LANES / DOUBLES; first += 4) {
        doubles fewest[4], inverse[4], sum[4] = {0};
        EACH(j, 4) fewest[j] = none;
        for (int64_t i = 0; i < count; i++) {
            const doubles *row = (const doubles *)rows[i] + first;
            if (lanes & ~masks[i]) EACH(j, 4) fewest[j] = smaller(fewest[j], masked(row[j], first + j, masks[i]) + masked(none, first + j, ~masks[i]));
            else EACH(j, 4) fewest[j] = smaller(fewest[j], row[j]);
        }
        EACH(j, 4) inverse[j] = 1 / fewest[j];
        for (int64_t i = 0; i < count; i++) {
            const double scatter = 1 + (uint32_t)((i + 1) * 0x9E3779B9u) * 0x1p-32;
            doubles excess[4];
            EACH(j, 4) excess[j] = (((const doubles *)rows[i])[first + j] - fewest[j]) * inverse[j];
            if (lanes & ~masks[i]) EACH(j, 4) excess[j] = masked(excess[j], first + j, masks[i]);
            EACH(j, 4) ((doubles *)(ratios + i * LANES))[first + j] = 1 + excess[j], sum[j] += excess[j] * scatter;
        }
        EACH(j, 4) ((doubles *)digest)[first + j] = sum[j];
    }
}
