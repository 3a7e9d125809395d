/* Rows of 64 doubles for the sweep: path counts on the way down the tree, and flows on the way back. */
#include "mpigraph/hierarchy/lanes.h"

#define ALL(j) EACH(j, LANES / DOUBLES)
#define TOTALS (8 / DOUBLES)

/* counts = (or +=) paths × tail, in the masked lanes. */
INLINE void row_count(double *counts, int is_first, const double *tail, double paths, uint64_t mask) {
    doubles *to = (doubles *)counts;
    if (is_first) ALL(j) to[j] = masked(((const doubles *)tail)[j] * paths, j, mask);
    else ALL(j) to[j] += masked(((const doubles *)tail)[j] * paths, j, mask);
}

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

INLINE void row_divide(double *flow, const double *counts) {
    ALL(j) ((doubles *)flow)[j] /= ((const doubles *)counts)[j];
}

/* Add the masked lanes of the row to `to`, or set it. With `counts`, they are first multiplied by those and
 * by `paths`. Returns their sum. */
INLINE double pass(int is_first, double *to, const double *row, const double *counts, double paths, uint64_t mask) {
    doubles totals[TOTALS];
    ALL(j) {
        doubles part = ((const doubles *)row)[j];
        part = masked(counts ? ((const doubles *)counts)[j] * paths * part : part, j, mask);
        ((doubles *)to)[j] = is_first ? part : ((doubles *)to)[j] + part;
        totals[j % TOTALS] = j < TOTALS ? part : totals[j % TOTALS] + part;
    }
    return total_of(totals);
}

INLINE double row_pass(double *to, int is_first, const double *row, const double *counts, double paths, uint64_t mask) {
    if (counts) return is_first ? pass(1, to, row, counts, paths, mask) : pass(0, to, row, counts, paths, mask);
    return is_first ? pass(1, to, row, 0, 1, mask) : pass(0, to, row, 0, 1, mask);
}

INLINE double row_total(const double *row, uint64_t mask) {
    doubles totals[TOTALS] = {0};
    ALL(j) totals[j % TOTALS] += masked(((const doubles *)row)[j], j, mask);
    return total_of(totals);
}
