/* Row operations that total each lane's distances, with a weight for the vertex that they lead to. */
#include "mpigraph/core/decay.h"
#include "mpigraph/engine/distances/lanes.h"

enum { WEIGHED_TOTALS = 5 };

/* Add the masked lanes of a row to five rows of totals: reach, farness, harmonic sum, eccentricity, gravity. */
INLINE void weigh(int kind, const void *row, uint64_t mask, double weight, double decay, double *totals, int lanes) {
    const int step = lanes / DOUBLES;
    for (uint64_t left = mask; left;) {
        const int j = __builtin_ctzll(left) / DOUBLES;
        left &= ~(((1ULL << DOUBLES) - 1) << j * DOUBLES);
        doubles *total = (doubles *)totals + j;
        const doubles distance = masked(distances_at(kind, row, j), j, mask);
        const doubles counted = masked((doubles){0} + weight, j, mask);
        total[0] += counted;
        total[step] += counted * distance;
        total[2 * step] += (doubles)((longs)(counted / distance) & (longs)(distance > 0));
        total[3 * step] = larger(total[3 * step], distance);
        total[4 * step] += decay ? counted * falloffs(decay * distance) : counted;
    }
}

/* Add a weight to the sum of each lane in a mask of 512. */
INLINE void mask_weigh(const uint64_t *mask, double weight, double *sums) {
    for (int word = 0; word < MASK_WORDS; word++) {
        if (!mask[word]) continue;
        EACH(j, 64 / DOUBLES) ((doubles *)(sums + 64 * word))[j] += masked((doubles){0} + weight, j, mask[word]);
    }
}

#define row_weigh(...) BY_KIND(weigh, __VA_ARGS__)
