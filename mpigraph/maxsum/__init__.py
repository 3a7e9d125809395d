"""The largest sum through a matrix."""

from mpigraph.maxsum.sums import max_sum

__all__ = ["max_sum"]
