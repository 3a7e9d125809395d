/* Rows of 8 doubles for tiny components. Each primitive takes all the rows or arcs of a component, with no branch. */
#include "mpigraph/core/vector.h"

enum { TINY_LANES = 8 };
#define PARTS (TINY_LANES / DOUBLES)
#define ROW(rows, v) ((doubles *)(rows) + (v) * PARTS)

INLINE doubles where_positive(doubles test, doubles values) { return (doubles)((longs)values & (longs)(test > 0)); }

/* Make each row of `sums` the total of the rows at the other ends of its arcs. */
INLINE void rows_along(double *sums, const double *rows, int64_t size, const int32_t *to, const int32_t *from, int64_t arcs) {
    for (int64_t i = 0; i < size * PARTS; i++) ROW(sums, 0)[i] = (doubles){0};
    for (int64_t arc = 0; arc < arcs; arc++) EACH(j, PARTS) ROW(sums, to[arc])[j] += ROW(rows, from[arc])[j];
}

/* Keep a level's counts only where no path was known, and add them to `sigma`. Returns whether any are left. */
INLINE int rows_keep_new(double *level, double *sigma, int64_t size) {
    longs any = {0};
    for (int64_t i = 0; i < size * PARTS; i++) {
        any |= (longs)(ROW(level, 0)[i] = (doubles)((longs)ROW(level, 0)[i] & (longs)(ROW(sigma, 0)[i] == 0)));
        ROW(sigma, 0)[i] += ROW(level, 0)[i];
    }
    int64_t found = 0;
    EACH(k, DOUBLES) found |= any[k];
    return found != 0;
}

/* For the lanes of a level: `coefficients`, which held what goes on from each vertex, gain what ends there. The others
 * become 0. The dependencies are added to `scores`. */
INLINE void rows_settle(double *coefficients, double *scores, const double *level, const double *weights, const double *target_weights,
                        int64_t size) {
    for (int64_t v = 0; v < size; v++) EACH(j, PARTS) {
        const doubles sigma = ROW(level, v)[j], onward = ROW(coefficients, v)[j];
        ROW(scores, v)[j] += sigma * onward;
        ROW(coefficients, v)[j] = where_positive(sigma, onward + ROW(weights, 0)[j] * target_weights[v] / sigma);
    }
}

/* Add to each arc's row the paths to its tail times the coefficients of its head. */
INLINE void rows_flow(double *flows, const double *level, const double *coefficients, const int32_t *tails, const int32_t *heads,
                      int64_t arcs) {
    for (int64_t arc = 0; arc < arcs; arc++) EACH(j, PARTS) ROW(flows, arc)[j] += ROW(level, tails[arc])[j] * ROW(coefficients, heads[arc])[j];
}

INLINE double row_sum(const double *rows, int64_t v) { return total_of(ROW(rows, v)); }
