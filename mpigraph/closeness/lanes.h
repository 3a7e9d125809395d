/* Row operations for distances alone: masks of 512 searches by hops, and the totals of a sweep's 64 lanes. */
#include "mpigraph/hierarchy/lanes.h"

enum { MASK_WORDS = 8, MASK_LANES = 64 * MASK_WORDS, LOW_PLANES = 4 };
#define PARTS (64 / VECTOR_BYTES)
#define MASK(rows, row) ((longs *)(rows) + (int64_t)(row) * PARTS)

INLINE int any_of(longs set) {
#if VECTOR_BYTES == 64
    return _mm512_test_epi64_mask((__m512i)set, (__m512i)set) != 0;
#else
    int64_t any = 0;
    EACH(k, DOUBLES) any |= set[k];
    return any != 0;
#endif
}

/* Offer mask `from` to each head. Lists a head at its first offer, and returns the list's new length. */
INLINE int64_t mask_offer(uint64_t *offers, const uint64_t *from, const int32_t *heads, int64_t count,
                          uint8_t *is_listed, int32_t *listed, int64_t length) {
    longs mask[PARTS];
    EACH(j, PARTS) mask[j] = MASK(from, 0)[j];
    for (int64_t i = 0; i < count; i++) {
        const int32_t head = heads[i];
        EACH(j, PARTS) MASK(offers, head)[j] |= mask[j];
        listed[length] = head;
        length += !is_listed[head];
        is_listed[head] = 1;
    }
    return length;
}

/* Set an offer to all that the tails have seen. */
INLINE void mask_gather(uint64_t *offer, const uint64_t *seen, const int32_t *tails, int64_t count) {
    longs mask[PARTS] = {{0}};
    for (int64_t i = 0; i < count; i++) EACH(j, PARTS) mask[j] |= MASK(seen, tails[i])[j];
    EACH(j, PARTS) MASK(offer, 0)[j] = mask[j];
}

INLINE int mask_lacks(const uint64_t *mask, const uint64_t *wanted) {
    longs any = {0};
    EACH(j, PARTS) any |= MASK(wanted, 0)[j] & ~MASK(mask, 0)[j];
    return any_of(any);
}

/* Move the lanes of an offer that are not yet seen to `fresh`. Returns whether there are any. */
INLINE int mask_take(uint64_t *offer, uint64_t *seen, uint64_t *fresh) {
    longs any = {0};
    EACH(j, PARTS) {
        any |= MASK(fresh, 0)[j] = MASK(offer, 0)[j] & ~MASK(seen, 0)[j];
        MASK(seen, 0)[j] |= MASK(offer, 0)[j];
        MASK(offer, 0)[j] = (longs){0};
    }
    return any_of(any);
}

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

INLINE doubles distances_at(int kind, const void *row, int j) {
    typedef int32_t shorts __attribute__((vector_size(VECTOR_BYTES / 2)));
    if (kind == SHORT) return __builtin_convertvector(((const shorts *)row)[j] - (int32_t)origin(kind), doubles);
    if (kind == LONG) return __builtin_convertvector(((const longs *)row)[j] - origin(kind), doubles);
    return ((const doubles *)row)[j];
}

/* Add a row to four rows of totals: reach, farness, harmonic sum and eccentricity. False if no lane reaches it. */
INLINE int tally(int kind, const void *rows, int64_t head, int64_t limit, double *totals) {
    const bits *row = (const bits *)rows + head * ROW(kind);
    const bits bound = in_all(kind, limit + (kind == REAL) * FLOAT_TIE), zero = in_all(kind, origin(kind));
    uint64_t reached = 0, at_zero = 0;
    EACH(j, ROW(kind)) {
        reached |= at_most(kind, row[j], bound) << j * PER_VECTOR(kind);
        at_zero |= at_most(kind, row[j], zero) << j * PER_VECTOR(kind);
    }
    if (!reached) return 0;
    doubles *reach = (doubles *)totals, *farness = reach + LANES / DOUBLES;
    doubles *harmonic = farness + LANES / DOUBLES, *farthest = harmonic + LANES / DOUBLES;
    EACH(j, LANES / DOUBLES) {
        const doubles distance = distances_at(kind, row, j), counted = masked(distance, j, reached);
        reach[j] += masked((doubles){0} + 1, j, reached);
        farness[j] += counted;
        harmonic[j] += masked(1 / distance, j, reached & ~at_zero);
        farthest[j] = larger(farthest[j], counted);
    }
    return 1;
}

#define row_tally(...) BY_KIND(tally, __VA_ARGS__)
