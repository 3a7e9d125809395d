/* exp(-x) for x >= 0. The C library's rounds differently from one processor to the next; this one does not. */
#pragma once
#ifndef VECTOR_BYTES
#define VECTOR_BYTES 16
#endif
#include <string.h>

#include "mpigraph/core/vector.h"

/* exp(-x) = 2^-k exp(r), with a whole k and |r| <= ln(2) / 2, where a Taylor series is soon exact. */
INLINE doubles falloffs(doubles x) {
    const double to_whole = 0x1.8p52, ln2_high = 0x1.62e42feep-1, ln2_low = 0x1.a39ef35793c76p-33, most = 700;
    static const double TERMS[13] = {1, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040, 1. / 40320,
                                     1. / 362880, 1. / 3628800, 1. / 39916800, 1. / 479001600};
    const longs is_near = (longs)(x < most);
    x = (doubles)((longs)x & is_near);
    const doubles shifted = x * 0x1.71547652b82fep0 + to_whole, k = shifted - to_whole;
    const doubles r = (k * ln2_high - x) + k * ln2_low;
    doubles sum = (doubles){0} + TERMS[12];
    EACH(j, 12) sum = sum * r + TERMS[11 - j];
    return (doubles)(((longs)sum - (((longs)shifted & 0x7FF) << 52)) & is_near);
}

INLINE double falloff(double x) { return falloffs((doubles){0} + x)[0]; }

/* Multiply each value by the falloff of its exponent. */
INLINE void fall_off(double *values, const double *exponents, int64_t count) {
    int64_t i = 0;
    for (doubles value, exponent; i + DOUBLES <= count; i += DOUBLES) {
        memcpy(&value, values + i, sizeof value);
        memcpy(&exponent, exponents + i, sizeof exponent);
        value *= falloffs(exponent);
        memcpy(values + i, &value, sizeof value);
    }
    for (; i < count; i++) values[i] *= falloff(exponents[i]);
}
