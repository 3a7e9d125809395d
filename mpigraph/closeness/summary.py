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
    measures = np.empty((6, n))
    rows: f64_ptr = arrays.reals(totals)
    own: f64_ptr = arrays.reals_or(weights, n, 1)
    closeness: f64_ptr = arrays.reals(measures)
    harmonic, reach, farness = closeness + n, closeness + 2 * n, closeness + 3 * n
    eccentricity, gravity = closeness + 4 * n, closeness + 5 * n
    columns = cython.declare(i64[5])
    columns[:] = [HARMONIC, REACH, FARNESS, ECCENTRICITY, GRAVITY if width > GRAVITY else REACH]
    later: f64 = 0
    v: i64
    column: i64
    for v in range(n - 1, -1, -1):  # nothing is subtracted, so a small weight keeps its digits
        closeness[v], later = later, later + own[v]

    earlier: f64 = 0
    all_pairs: f64 = 0
    connected_pairs: f64 = 0
    all_harmonic: f64 = 0
    diameter: f64 = 0
    for v in range(n):
        for column in range(5):
            harmonic[column * n + v] = rows[v * width + columns[column]]  # and the rows that follow it
        others: f64 = earlier + closeness[v]
        earlier, all_pairs = earlier + own[v], all_pairs + others
        if include_self:  # at distance 0, which adds nothing to the other totals
            others += own[v]
            reach[v] += own[v]
            gravity[v] += own[v]
        # Wasserman and Faust
        closeness[v] = reach[v] / farness[v] * (reach[v] / others) if farness[v] > 0 else 0
        connected_pairs, all_harmonic = connected_pairs + reach[v], all_harmonic + harmonic[v]
        diameter = max(diameter, eccentricity[v])
    mean: f64 = np.add.reduce(measures[3]) / connected_pairs if connected_pairs else NAN
    efficiency: f64 = all_harmonic / all_pairs if all_pairs else 0
    reached = measures[2].astype(np.int64) if weights is None else measures[2]
    return [
        measures[0],
        measures[1],
        reached,
        measures[3],
        measures[4],
        mean,
        diameter,
        measures[5],
        efficiency,
    ]
