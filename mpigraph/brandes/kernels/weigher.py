"""Applies a `Worth` to the pairs of one source. A distance is given as its key, as in core/lengths.pxd."""

import cython
from cython.cimports.mpigraph.core.decay import fall_off
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32_ptr, i64, i64_ptr
from cython.cimports.mpigraph.core.lengths import bits_of, real_of
from cython.cimports.mpigraph.core.limits import FLOAT_TIE
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.brandes.kernels.inputs import Scoring


@cython.final
@cython.cclass
class Weigher(Workspace):
    def __init__(self, scoring: Scoring) -> None:
        worth, csr = scoring.worth, scoring.plan.csr
        assert worth
        self.columns, self.decay, self.stretch = scoring.columns, worth.decay, worth.stretch
        self.is_real = csr.weights is not None and csr.weights.dtype.kind == "f"
        self.radii = self.new_longs(self.columns)
        for column, radius in enumerate(worth.inner_radii, 1):
            self.radii[column] = bits_of(radius) + FLOAT_TIE if self.is_real else radius
        self.exponents, self.has_trips = self.new_reals(csr.vertices), worth.trips is not None
        if worth.trips:
            self.offsets, self.targets = self.longs(worth.trips.offsets), self.ints(worth.trips.heads)
            self.amounts, self.amount_at = self.reals(worth.trips.weights), self.new_reals(csr.vertices)

    @cython.cfunc
    @cython.nogil
    def exponent(self, key: i64) -> f64:
        if self.is_real:
            return self.decay * real_of(key)
        return self.decay * (key if self.stretch == 1 else key // self.stretch)

    @cython.cfunc
    @cython.nogil
    def weigh(self, source: i64, reached: i32_ptr, keys: i64_ptr, count: i64, wanted: f64_ptr) -> cython.void:
        """Multiply what each reached vertex counts for by its trips and its decay."""
        i: i64
        if self.has_trips:
            for i in range(self.offsets[source], self.offsets[source + 1]):
                self.amount_at[self.targets[i]] = self.amounts[i]
            for i in range(count):
                wanted[i] *= self.amount_at[reached[i]]
            for i in range(self.offsets[source], self.offsets[source + 1]):
                self.amount_at[self.targets[i]] = 0
        if self.decay:
            for i in range(count):
                self.exponents[i] = self.exponent(keys[i])
            fall_off(wanted, self.exponents, count)

    @cython.cfunc
    @cython.nogil
    def narrow(self, column: i64, keys: i64_ptr, count: i64, wanted: f64_ptr) -> cython.void:
        """Let nothing count beyond that column's radius."""
        radius: i64 = self.radii[column]
        i: i64
        for i in range(count):
            wanted[i] = wanted[i] if keys[i] <= radius else 0
