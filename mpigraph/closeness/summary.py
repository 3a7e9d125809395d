"""From each vertex's totals to the measures."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import NAN
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i64
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.engine.distances import ECCENTRICITY, FARNESS, GRAVITY, HARMONIC, REACH


def summary(totals: Any, weights: Any, include_self: cython.bint) -> list[Any]:
    """The fields of a `DistanceStats`, from a row of totals for each vertex. `weights` is None for ones."""
    n: i64 = len(totals)
    width: i64 = totals.shape[1]
    arrays: Workspace = Workspace()
    measures = np.empty((6, n))  # closeness, and then the totals in the order of `columns`
    rows: f64_ptr = arrays.reals(totals)
    own: f64_ptr = arrays.reals_or(weights, n, 1)
    out: f64_ptr = arrays.reals(measures)
    columns = cython.declare(i64[5])
    columns[:] = [HARMONIC, REACH, FARNESS, ECCENTRICITY, GRAVITY if width > GRAVITY else REACH]
    later: f64 = 0
    v: i64
    column: i64
    for v in range(n - 1, -1, -1):  # nothing is subtracted, so a small weight keeps its digits
        out[v], later = later, later + own[v]
    earlier: f64 = 0
    all_pairs: f64 = 0
    connected_pairs: f64 = 0
    all_harmonic: f64 = 0
    diameter: f64 = 0
    for v in range(n):
        for column in range(5):
            out[(column + 1) * n + v] = rows[v * width + columns[column]]
        others: f64 = earlier + out[v]
        earlier, all_pairs = earlier + own[v], all_pairs + others
        if include_self:  # at distance 0, which adds nothing to the other totals
            others += own[v]
            out[2 * n + v] += own[v]
            out[5 * n + v] += own[v]
        reached: f64 = out[2 * n + v]
        far: f64 = out[3 * n + v]
        out[v] = reached / far * (reached / others) if far > 0 else 0  # Wasserman and Faust
        connected_pairs, all_harmonic = connected_pairs + reached, all_harmonic + out[n + v]
        diameter = max(diameter, out[4 * n + v])
    mean: f64 = np.add.reduce(measures[3]) / connected_pairs if connected_pairs else NAN
    efficiency: f64 = all_harmonic / all_pairs if all_pairs else 0
    reach = measures[2].astype(np.int64) if weights is None else measures[2]
    return [
        measures[0],
        measures[1],
        reach,
        measures[3],
        measures[4],
        mean,
        diameter,
        measures[5],
        efficiency,
    ]
