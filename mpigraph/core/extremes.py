"""What one pass over a graph's weights tells."""

from typing import Any, NamedTuple

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.mpigraph.core.keys import bits_of, real_of
from cython.cimports.mpigraph.core.kinds import f64, i64, i64_ptr
from cython.cimports.mpigraph.core.limits import FLOAT_TIE
from cython.cimports.mpigraph.core.workspace import Workspace


class Extremes(NamedTuple):
    least: float
    most: float
    zeros: int
    are_equal: bool
    longest_path: float  # a bound: no path leaves a vertex twice, and a search looks one arc further


def with_ties(length: cython.double) -> float:
    """The longest double that ties with this one."""
    return float(real_of(bits_of(length) + FLOAT_TIE))


def extremes_of(offsets: Any, weights: Any) -> Extremes:
    arrays: Workspace = Workspace()
    starts: i64_ptr = arrays.longs(offsets)
    bits: i64_ptr = cython.cast(i64_ptr, arrays.raw(weights))
    is_real: cython.bint = weights.dtype.kind == "f"
    least: f64 = INFINITY
    most: f64 = 0
    total: f64 = 0
    zeros: i64 = 0
    differences: i64 = 0
    v: i64
    arc: i64
    for v in range(len(offsets) - 1):
        longest: f64 = 0
        for arc in range(starts[v], starts[v + 1]):
            weight: f64 = real_of(bits[arc]) if is_real else bits[arc]
            least, longest = min(least, weight), max(longest, weight)
            zeros += weight == 0
            differences |= bits[arc] ^ bits[0]
        total, most = total + longest, max(most, longest)
    return Extremes(least, most, zeros, not differences, total + most)
