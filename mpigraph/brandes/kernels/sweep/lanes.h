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
