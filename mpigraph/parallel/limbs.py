"""Arithmetic on fixed-point numbers of three int64 limbs, worth 1, 2^-62 and 2^-124. None is negative."""

import cython
from cython.cimports.mpigraph.core.kinds import Longs, OutLongs, Values, f64, i64, i64_ptr


@cython.cfunc
@cython.nogil
def _add(total: i64_ptr, whole: i64, high: i64, low: i64) -> cython.void:
    limb_mask: i64 = 0x3FFFFFFFFFFFFFFF
    low += total[2]
    high += total[1] + (low >> 62)
    total[0] += whole + (high >> 62)
    total[1] = high & limb_mask
    total[2] = low & limb_mask


def add_values(limbs: OutLongs, places: Longs, values: Values) -> bool:
    """Add each value at its place. False if one is negative, not a number or too large."""
    base: f64 = 4611686018427387904.0
    i: i64
    fits: cython.bint = True
    with cython.nogil:
        for i in range(places.shape[0]):
            if not 0 <= values[i] < base:
                fits = False
                break
            whole: i64 = cython.cast(i64, values[i])
            rest: f64 = (values[i] - whole) * base
            high: i64 = cython.cast(i64, rest)
            _add(cython.address(limbs[3 * places[i]]), whole, high, cython.cast(i64, (rest - high) * base))
            fits &= limbs[3 * places[i]] >= 0
    return bool(fits)


def add_limbs(limbs: OutLongs, places: Longs, others: Longs, picks: Longs) -> None:
    """Add the number `picks[i]` of `others` at `places[i]`."""
    i: i64
    with cython.nogil:
        for i in range(places.shape[0]):
            pick: i64 = 3 * picks[i]
            _add(cython.address(limbs[3 * places[i]]), others[pick], others[pick + 1], others[pick + 2])
