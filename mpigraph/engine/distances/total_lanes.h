/* Row operations that total the distances of each lane. */
#include "mpigraph/engine/distances/lanes.h"

enum { LOW_PLANES = 4 };

/* Count the masks that have each lane. Bit k of the counts is added into mask k of `planes`. */
INLINE void mask_count(const uint64_t *masks, int64_t count, uint64_t *planes, int height) {
    for (int64_t first = 0; first < count; first += (1 << LOW_PLANES) - 1) EACH(j, PARTS) {
        longs low[LOW_PLANES] = {{0}}, carry = {0};
        for (int64_t row = first; row < count && row < first + (1 << LOW_PLANES) - 1; row++) {
            longs bit = MASK(masks, row)[j];
            EACH(k, LOW_PLANES) {
                const longs next = low[k] & bit;
                low[k] ^= bit;
                bit = next;
            }
        }
        for (int k = 0; k < height; k++) {
            const longs a = MASK(planes, k)[j], b = k < LOW_PLANES ? low[k] : (longs){0};
            MASK(planes, k)[j] = a ^ b ^ carry;
            carry = (a & b) | (carry & (a ^ b));
        }
    }
}

/* Add the reached lanes of a row to four rows of totals: reach, farness, harmonic sum and eccentricity. */
INLINE void tally(int kind, const void *row, uint64_t reached, double *totals, int lanes) {
    uint64_t at_zero = 0;
    EACH(j, lanes / PER_VECTOR(kind)) at_zero |= at_most(kind, ((const bits *)row)[j], in_all(kind, origin(kind))) << j * PER_VECTOR(kind);
    doubles *reach = (doubles *)totals, *farness = reach + lanes / DOUBLES;
    doubles *harmonic = farness + lanes / DOUBLES, *farthest = harmonic + lanes / DOUBLES;
    EACH(j, lanes / DOUBLES) {
        const doubles distance = distances_at(kind, row, j), counted = masked(distance, j, reached);
        reach[j] += masked((doubles){0} + 1, j, reached);
        farness[j] += counted;
        harmonic[j] += masked(1 / distance, j, reached & ~at_zero);
        farthest[j] = larger(farthest[j], counted);
    }
}

#define row_tally(lanes, ...) (lanes == LANES ? BY_KIND(tally, __VA_ARGS__, LANES) : BY_KIND(tally, __VA_ARGS__, LANES / 2))
