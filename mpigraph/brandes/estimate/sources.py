"""An unbiased estimate from a sample of the sources, scaled as in NetworkX 3.6."""

from dataclasses import replace

import numpy as np

from mpigraph.brandes.pairs import Pairs
from mpigraph.core.csr import Array
from mpigraph.core.random.streams import shuffle_front


def draw_sources(pairs: Pairs, count: int, seed: int) -> Array:
    """In random order; a longer draw begins with a shorter one."""
    candidates = np.flatnonzero(pairs.supply)
    shuffle_front(candidates, min(count, len(candidates)), seed)
    return candidates[:count]


def from_sources(pairs: Pairs, sources: Array) -> Pairs:
    supply = np.zeros(pairs.csr.vertices)
    supply[sources] = pairs.supply[sources]
    return replace(pairs, supply=supply)


def scale_up(pairs: Pairs, sample: Array) -> Array | float:
    """What turns the sample's sums into estimates of those of all the sources."""
    sources = np.count_nonzero(pairs.supply)
    if pairs.edges or pairs.endpoints:
        return sources / len(sample)
    # A source says nothing about itself, so for its own score the sample and the population are one smaller.
    used = np.full(pairs.csr.vertices, len(sample))
    used[sample] -= 1
    factors: Array = (sources - (pairs.supply > 0)) / np.maximum(used, 1)
    return factors
