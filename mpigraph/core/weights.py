"""Exact weights: int64 in units of 10^-decimals, or float64 where that does not fit."""

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.errors import InputError

_EXACT_POWERS_OF_TEN = 22  # the largest that a double holds exactly
_SURE_DIGITS = 10**15  # every decimal with this few digits has a double of its own


def exact_weights(values: Array) -> tuple[Array, int]:
    """Weights and their decimals. A float is taken as the short decimal that it prints as."""
    if values.dtype.kind in "biu" and (values.size == 0 or int(values.max()) < 2**63):
        return values.astype(np.int64), 0
    if values.dtype == object and (exact := _exact_objects(values.tolist())):
        return exact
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


def without_infinities(values: Array) -> tuple[Array, Array]:
    """The values with 1 in place of each infinite one, which closes its edge; and where those are."""
    is_infinite = values == np.inf if values.dtype.kind in "fO" else np.zeros(len(values), bool)
    return np.where(is_infinite, 1, values) if is_infinite.any() else values, is_infinite


def _exact_objects(items: list[object]) -> tuple[Array, int] | None:
    """Python's integers, decimals and numerals may hold more digits than a double."""
    from decimal import Context, Decimal, Inexact

    if all(isinstance(item, float) for item in items):
        return None
    context = Context(prec=19, traps=[Inexact])
    try:
        numbers = [Decimal(str(item)).normalize(context) for item in items]
        decimals = max(0, *(-int(number.as_tuple().exponent) for number in numbers))
        if decimals > _EXACT_POWERS_OF_TEN or max(number.adjusted() for number in numbers) > 18:
            return None
        return np.array([int(number.scaleb(decimals, context)) for number in numbers], np.int64), decimals
    except (ArithmeticError, ValueError):
        return None


def real_weights(weights: Array, decimals: int) -> Array:
    """Weights as users see them: int64 if all are whole, else float64."""
    if not decimals:
        return weights
    values = weights / 10.0**decimals
    if weights.dtype.kind == "i":  # beyond 2^53 that rounds twice; Python's integers divide exactly
        long = np.abs(weights) > 2**53
        if long.any():
            values[long] = weights[long].astype(object) / 10**decimals
    return values


def fewest_decimals(csr: Csr) -> Csr:
    """Without the decimals that only dropped loops and repeats needed."""
    weights, decimals = csr.weights, csr.decimals
    while weights is not None and decimals and not any((part % 10).any() for part in (weights[:64], weights)):
        weights, decimals = weights // 10, decimals - 1
    return Csr(csr.offsets, csr.heads, weights, decimals)


def weight_text(weight: int | float, decimals: int) -> str:
    """A stored weight, or a sum of them, in full and with no needless digit."""
    if isinstance(weight, float):
        return repr(weight + 0.0).removesuffix(".0")
    whole, fraction = divmod(abs(weight), 10**decimals)
    sign = "-" if weight < 0 else ""
    return f"{sign}{whole}.{fraction:0{decimals}}".rstrip("0") if fraction else f"{sign}{whole}"
