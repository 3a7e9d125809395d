"""Exact weights: int64 in units of 10^-decimals, or float64 where that does not fit."""

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.errors import InputError

_EXACT_POWERS_OF_TEN = 22  # the largest that a double holds exactly
_SURE_DIGITS = 10**15  # every decimal with this few digits has a double of its own


def exact_weights(values: Array) -> tuple[Array, int]:
    """Weights and their decimals. A float is taken as the short decimal that it prints as."""
    if values.dtype.kind in "biu" and (values.size == 0 or values.max() < 2**63):
        return values.astype(np.int64), 0
    try:
        if values.dtype.kind not in "fuO":
            raise TypeError
        # Widening a short float would turn its 0.1 into 0.10000000149.
        short = values.dtype.kind == "f" and values.itemsize < 8
        floats = (values.astype(str) if short else values).astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError("weights must be real numbers") from None
    if not np.isfinite(floats).all():
        raise InputError(f"weight {floats[~np.isfinite(floats)][0]} is not a finite number")
    largest = np.abs(floats).max(initial=0)
    if largest < 2**53 and (floats == np.rint(floats)).all():
        return floats.astype(np.int64), 0
    for decimals in range(1, _EXACT_POWERS_OF_TEN + 1):
        scale = float(10**decimals)
        if largest >= _SURE_DIGITS / scale:
            break
        if all((np.rint(part * scale) / scale == part).all() for part in (floats[:64], floats)):
            return np.rint(floats * scale).astype(np.int64), decimals
    return floats, 0


def real_weights(weights: Array, decimals: int) -> Array:
    """Weights as users see them: int64 if all are whole, else float64."""
    return weights / 10.0**decimals if decimals else weights


def weight_text(weight: int | float, decimals: int) -> str:
    """A stored weight, or a sum of them, in full and with no needless digit."""
    if isinstance(weight, float):
        return repr(weight + 0.0).removesuffix(".0")
    whole, fraction = divmod(abs(weight), 10**decimals)
    sign = "-" if weight < 0 else ""
    return f"{sign}{whole}.{fraction:0{decimals}}".rstrip("0") if fraction else f"{sign}{whole}"
