"""From each vertex's totals to the measures."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import NAN
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32_ptr, i64, i64_ptr
from cython.cimports.mpigraph.core.workspace import Workspace


def summary(rows: Any, vertices: Any, n: i64) -> tuple[Any, ...]:
    """The fields of a `DistanceStats`, from the rows of these vertices. The others reach nothing."""
    arrays: Workspace = Workspace()
    measures, reach = np.zeros((5, n)), np.zeros(n, np.int64)
    totals: f64_ptr = arrays.reals(rows)
    listed: i32_ptr = arrays.ints(vertices)
    out: f64_ptr = arrays.reals(measures)
    reached: i64_ptr = arrays.longs(reach)
    pairs: f64 = 0
    diameter: f64 = 0
    i: i64
    for i in range(len(vertices)):
        v: i64 = listed[i]
        count: f64 = totals[4 * i]
        farness: f64 = totals[4 * i + 1]
        out[v] = count / farness * (count / max(n - 1, 1)) if farness > 0 else 0  # Wasserman and Faust
        out[n + v], out[2 * n + v], out[3 * n + v] = totals[4 * i + 2], farness, totals[4 * i + 3]
        out[4 * n + v] = count  # the gravity, with no decay
        reached[v], pairs, diameter = cython.cast(i64, count), pairs + count, max(diameter, totals[4 * i + 3])
    mean: f64 = np.add.reduce(measures[2]) / pairs if pairs else NAN
    harmonic: f64 = 0
    for i in range(n):
        harmonic += out[n + i]
    efficiency: f64 = harmonic / max(n * (n - 1), 1)
    return measures[0], measures[1], reach, measures[2], measures[3], mean, diameter, measures[4], efficiency
