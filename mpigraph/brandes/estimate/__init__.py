"""Estimates: from sampled paths in paths.py, and here from sampled sources, scaled as in NetworkX 3.6."""

from dataclasses import replace

import numpy as np

from mpigraph.brandes.pairs import Pairs
from mpigraph.core.csr import Array
from mpigraph.core.random.streams import shuffle_front


def draw_sources(pairs: Pairs, count: int, seed: int) -> Array:
    """In random order; a longer draw begins with a shorter one."""
    candidates = np.flatnonzero(pairs.source_weights)
    shuffle_front(candidates, min(count, len(candidates)), seed)
    return candidates[:count]


def from_sources(pairs: Pairs, sources: Array) -> Pairs:
    source_weights = np.zeros(pairs.csr.num_vertices)
    source_weights[sources] = pairs.source_weights[sources]
    return replace(pairs, source_weights=source_weights)


def scale_up(pairs: Pairs, sample: Array) -> Array | float:
    """What turns the sample's sums into estimates of those of all the sources."""
    sources = np.count_nonzero(pairs.source_weights)
    if pairs.edges or pairs.endpoints:
        return sources / len(sample)
    # A source says nothing about itself, so for its own score the sample and the population are one smaller.
    used = np.full(pairs.csr.num_vertices, len(sample))
    used[sample] -= 1
    factors: Array = (sources - (pairs.source_weights > 0)) / np.maximum(used, 1)
    return factors
