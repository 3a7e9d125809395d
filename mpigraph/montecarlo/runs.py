"""Draws each run's graph and averages over its paths. A subclass finds the paths.

A weight is a whole number of units, each 2^-28 of the heaviest weight. An edge's key is that number shifted
left, plus 1. Keys therefore add exactly, and the least key of a path holds its length above and its number of
edges below: of equally short paths, the one with the fewest edges. Every kernel gets the very same integers.

A run's stream yields the edges, then their weights, then the sampled sources. Seeds rely on that order.
"""

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import OutValues, f64, i64, u64
from cython.cimports.mpigraph.core.random.sampler import draw_edges
from cython.cimports.mpigraph.core.random.streams import Stream
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.montecarlo.runs import Totals, totals_ptr

from mpigraph.core.csr import Array
from mpigraph.core.random.sampler import sampler_space
from mpigraph.errors import InputError
from mpigraph.montecarlo.experiment import Case

UNITS = 2**28
MOST_HOP_BITS = 17


@cython.cclass
class Runs(Workspace):
    """One worker's space for the runs of one size and density."""

    def __init__(self, case: Case, seed: u64) -> None:
        self.size, self.edges, self.samples, self.seed = case.size, case.edges, case.sources, seed
        self.lightest = round(case.weights[0] / case.weights[1] * UNITS)
        self.heaviest = UNITS
        self.hop_bits = min(case.size.bit_length(), MOST_HOP_BITS)
        self.tails = np.empty(case.edges, np.int32)
        self.heads = np.empty(case.edges, np.int32)
        self.keys = np.empty(case.edges, np.int64)
        self.sources = np.arange(case.size, dtype=np.int32)
        self.stream = Stream()
        self.sampler_space = sampler_space(case.size, case.edges)

    def values(self, first: i64, last: i64) -> Array:
        """A row for each run: its mean distance over the heaviest weight, mean hops, and share connected.

        All three are 0 if no pair is connected.
        """
        rows = np.zeros((last - first, 3))
        values: OutValues = rows.reshape(-1)
        totals = cython.declare(Totals)
        fits: cython.bint = True
        run: i64
        with cython.nogil:
            for run in range(first, last):
                totals = Totals(pairs=0, hops=0, units_high=0, units_low=0)
                self.draw(run)
                fits &= self.measure(cython.address(totals))
                if totals.pairs:
                    pairs: f64 = totals.pairs
                    place: i64 = 3 * (run - first)
                    values[place] = (totals.units_high * 65536.0 + totals.units_low) / pairs / self.heaviest
                    values[place + 1] = totals.hops / pairs
                    values[place + 2] = pairs / (self.samples * (self.size - 1))
        if not fits:
            raise InputError(f"a shortest path has over {2**MOST_HOP_BITS - 1:,} edges, too many to count")
        return rows

    @cython.cfunc
    @cython.nogil
    def draw(self, run: u64) -> cython.void:
        self.stream.restart(self.seed, run)
        draw_edges(self.stream, self.size, self.tails, self.heads, self.sampler_space)
        place: i64
        for place in range(self.edges):
            weight: i64 = self.lightest + self.stream.below(self.heaviest + 1 - self.lightest)
            self.keys[place] = (weight << self.hop_bits) + 1
        if self.samples < self.size:
            for place in range(self.size):
                self.sources[place] = place
            for place in range(self.samples):
                pick: i64 = place + self.stream.below(self.size - place)
                self.sources[place], self.sources[pick] = self.sources[pick], self.sources[place]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=True)
    def measure(self, totals: totals_ptr) -> cython.int:
        """Add the path from each of the first `samples` sources to each other vertex. False on overflow."""
        return False
