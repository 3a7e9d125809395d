"""Applies `PairWeights` to the pairs of one source. A distance is given as its key, as in core/keys.pxd."""

import cython
from cython.cimports.mpigraph.core.decay import fall_off
from cython.cimports.mpigraph.core.keys import bits_of, real_of
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32_ptr, i64, i64_ptr
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.brandes.kernels.inputs import Scoring
from mpigraph.engine.plans import Plan


@cython.final
@cython.cclass
class PairWeighting(Workspace):
    def __init__(self, plan: Plan, scoring: Scoring) -> None:
        pair_weights, csr = scoring.pair_weights, plan.csr
        assert pair_weights
        self.columns, self.decay, self.stretch = plan.columns, pair_weights.decay, pair_weights.stretch
        self.is_real = csr.weights is not None and csr.weights.dtype.kind == "f"
        self.radii = self.new_longs(self.columns)
        for column, radius in enumerate(pair_weights.inner_radii, 1):
            self.radii[column] = bits_of(radius) if self.is_real else radius
        self.exponents, self.has_trips = self.new_reals(csr.num_vertices), pair_weights.trips is not None
        if pair_weights.trips:
            self.offsets = self.longs(pair_weights.trips.offsets)
            self.targets = self.ints(pair_weights.trips.heads)
            self.amounts = self.reals(pair_weights.trips.weights)
            self.amount_at = self.new_reals(csr.num_vertices)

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
