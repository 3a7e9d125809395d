"""Kinds of weights, each with the lengths that they stand for."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mpigraph.core.csr import Array


class EdgeLengths(NamedTuple):
    weights: Array  # what mpigraph is given
    in_units: Array  # what the literal search adds: whole numbers, unless they are arbitrary doubles
    unit: Fraction = Fraction(1)
    flag: str | None = "weighted"  # the keyword that makes the weights lengths
    adds_exactly: bool = True  # in mpigraph

    @property
    def are_arbitrary(self) -> bool:
        return bool(self.in_units.dtype.kind == "f")

    def of_edges(self, edges: Array) -> "EdgeLengths":
        return self._replace(weights=self.weights[edges], in_units=self.in_units[edges])


def random_lengths(random: Generator, count: int, word: str) -> tuple[str, EdgeLengths]:
    """A kind that has the word in its name, and so many lengths of it."""
    digits, uniform = random.integers(1, 10, count), random.random(count)
    if word == "hops":
        return "hops", EdgeLengths(digits, np.ones(count, int), flag=None)
    is_nonzero = random.random(count) > random.choice([0.002, 0.05, 0.4])
    is_short = random.random(count) < random.choice([0.001, 0.01, 0.1])
    few = random.integers(1, 4, count)
    kinds = {
        "equal": _in_parts(np.full(count, 25), 10),
        "1 to 3": _whole(few),
        "1 to 1,000": _whole(random.integers(1, 1001, count)),
        "1 to 1e9": _whole(random.integers(1, 10**9, count)),
        "tenths": _in_parts(digits, 10),
        "thirds": _in_parts(digits, 3)._replace(adds_exactly=False),
        "whole near ties": _whole(few * 10**13 + random.integers(0, 2, count)),
        "whole, some very short": _whole(np.where(is_short, few, digits * 10**11 + few)),
        "powers of ten": _whole(10 ** random.integers(0, 16, count)),
        "whole with zeros": _whole(digits * is_nonzero),
        "thirds with zeros": _in_parts(digits * is_nonzero, 3)._replace(adds_exactly=False),
        "whole strengths": EdgeLengths(digits, 2520 // digits, Fraction(1, 2520), "invert"),
        "uniform": _doubles(uniform),
        "uniform squared": _doubles(uniform**2),
        "uniform to the fourth": _doubles(uniform**4),
        "uniform, some very short": _doubles(np.where(is_short, 1e-7 * (uniform + 0.01), uniform)),
        "uniform with zeros": _doubles(uniform * is_nonzero),
        "8 magnitudes": _doubles(10 ** (8 * uniform)),
        "60 magnitudes": _doubles(10 ** (60 * uniform - 30)),
        "uniform strengths": _doubles(1 / (uniform + 1e-9))._replace(weights=uniform + 1e-9, flag="invert"),
    }
    name = str(random.choice([name for name in kinds if word in name]))
    return name, kinds[name] if kinds[name].weights.all() else kinds[name]._replace(flag="allow_zero")


def _whole(lengths: Array) -> EdgeLengths:
    return EdgeLengths(lengths, lengths)


def _in_parts(lengths: Array, parts: int) -> EdgeLengths:
    return EdgeLengths(lengths / parts, lengths, Fraction(1, parts))


def _doubles(lengths: Array) -> EdgeLengths:
    return EdgeLengths(lengths, lengths, adds_exactly=False)
