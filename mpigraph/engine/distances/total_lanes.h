/* Row operations that total the distances of each lane. */
#include "mpigraph/core/decay.h"
#include "mpigraph/engine/distances/lanes.h"

enum { LOW_PLANES = 4 };
enum { REACH, FARNESS, HARMONIC, ECCENTRICITY, GRAVITY, TOTALS };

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

/* Add a weight to the sum of each lane in a mask of 512. */
INLINE void mask_weigh(const uint64_t *mask, double weight, double *sums) {
    for (int word = 0; word < MASK_WORDS; word++) {
        if (!mask[word]) continue;
        EACH(j, 64 / DOUBLES) ((doubles *)(sums + 64 * word))[j] += masked((doubles){0} + weight, j, mask[word]);
    }
}

INLINE void tally_vector(int kind, const void *row, int j, uint64_t mask, double weight, double decay, doubles *total, int step) {
    const doubles distance = masked(distances_at(kind, row, j), j, mask);
    const doubles counted = masked((doubles){0} + weight, j, mask);
    total[REACH * step] += counted;
    total[FARNESS * step] += counted * distance;
    total[HARMONIC * step] += (doubles)((longs)(counted / distance) & (longs)(distance > 0));
    total[ECCENTRICITY * step] = larger(total[ECCENTRICITY * step], distance);
    if (decay) total[GRAVITY * step] += counted * falloffs(decay * distance);
}

/* Add the masked lanes of a row to a row for each total. Most masks are full, and then need no masking. */
INLINE void tally(int kind, const void *row, uint64_t mask, double weight, double decay, double *totals, int lanes) {
    const int step = lanes / DOUBLES;
    if (mask == ~0ULL >> (64 - lanes) && !decay) {
        EACH(j, step) tally_vector(kind, row, j, ~0ULL, weight, 0, (doubles *)totals + j, step);
        return;
    }
    for (uint64_t left = mask; left;) {
        const int j = __builtin_ctzll(left) / DOUBLES;
        left &= ~(((1ULL << DOUBLES) - 1) << j * DOUBLES);
        tally_vector(kind, row, j, mask, weight, decay, (doubles *)totals + j, step);
    }
}

#define row_tally(lanes, ...) (lanes == LANES ? BY_KIND(tally, __VA_ARGS__, LANES) : BY_KIND(tally, __VA_ARGS__, LANES / 2))
