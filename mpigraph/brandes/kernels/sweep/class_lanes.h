/* The rows of a part's boundary, in a form in which equivalent sources have equal lanes. */
#include "mpigraph/hierarchy/lanes.h"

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
