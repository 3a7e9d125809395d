"""An unbiased estimate from a sample of the sources, scaled as in NetworkX 3.6."""

from dataclasses import replace

import numpy as np

from mpigraph.brandes.reduction import Question
from mpigraph.core.csr import Array
from mpigraph.core.streams import shuffle_front


def draw_sources(question: Question, count: int, seed: int) -> Array:
    """In random order; a longer draw begins with a shorter one."""
    candidates = np.flatnonzero(question.is_source)
    shuffle_front(candidates, min(count, len(candidates)), seed)
    return candidates[:count]


def from_sources(question: Question, sources: Array) -> Question:
    is_source = np.zeros(question.csr.vertices, bool)
    is_source[sources] = True
    return replace(question, is_source=is_source)


def scale_up(question: Question, sample: Array) -> Array | float:
    """What turns the sample's sums into estimates of those of all the question's sources."""
    sources = np.count_nonzero(question.is_source)
    if question.edges or question.endpoints:
        return sources / len(sample)
    # A source says nothing about itself, so for its own score the sample and the population are one smaller.
    used = np.full(question.csr.vertices, len(sample))
    used[sample] -= 1
    factors: Array = (sources - question.is_source) / np.maximum(used, 1)
    return factors
