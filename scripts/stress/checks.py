"""What the checks of all measures share: random options, the call, and the comparison."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.random import Generator

from mpigraph.core.csr import Array
from scripts.stress.cases import Case

RELATIVE_ERROR = 1e-10


class Mismatch(Exception):
    """mpigraph and the literal version disagree."""


@dataclass
class Check:
    """One call of a measure on a case."""

    case: Case
    random: Generator
    announce: Any  # is told of the call before it is made, since it may never return
    options: dict[str, Any] = field(default_factory=dict)
    is_loose: bool = False  # lengths that nearly tie left room for more than one answer

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def add_lengths(self, cutoff: float = 0.25) -> None:
        """The keywords that all measures from many sources take. `cutoff` is the chance of one."""
        self.options["threads"] = int(self.random.integers(1, 3))
        if self.case.lengths.flag:
            self.options[self.case.lengths.flag] = True
        if self.chance(cutoff):
            self.options["cutoff"] = self.case.some_distance(self.random)

    def add_zones(self) -> None:
        if self.chance(0.15):
            self.options["no_through"] = self.case.some_vertices(self.random, 0.1)

    def add_radii_and_decay(self) -> None:
        if "cutoff" not in self.options and self.chance(0.15):
            radii = [self.case.some_distance(self.random) for _ in range(self.random.integers(1, 4))]
            self.options["radii"] = radii + [np.inf] * self.chance(0.3)
        if self.chance(0.15):
            self.options["decay"] = self.random.uniform(0.1, 5) / (self.case.some_distance(self.random) or 1)

    def amounts(self, count: int) -> Array:
        """Weights of vertices or trips: whole, fractions, or of many magnitudes; and some are zero."""
        uniform = self.random.random(count)
        amounts: Array = [np.ceil(3 * uniform), uniform, 10 ** (16 * uniform - 8)][self.random.integers(3)]
        amounts[self.random.random(count) < self.random.choice([0, 0.1, 0.9])] = 0
        return amounts

    @property
    def cutoffs(self) -> list[Any]:
        return list(self.options.get("radii", [self.options.get("cutoff")]))

    def call(self, measure: Any, *arguments: Any, graph: Any = None) -> Any:
        shown = (f"{name}={_brief(value)}" for name, value in self.options.items())
        self.announce(measure.__name__, ", ".join([*map(_brief, arguments), *shown]))
        return measure(graph or self.case.graph, *arguments, **self.options)


def compare(what: str, found: Any, expected: Any, margin: Any = 0) -> None:
    """`margin` is an absolute error that is allowed besides the relative one."""
    found, expected = np.asarray(found, float), np.asarray(expected, float)
    if found.shape != expected.shape:
        raise Mismatch(f"{what} has the shape {found.shape}, not {expected.shape}")
    wrong = np.flatnonzero(~np.isclose(found, expected, RELATIVE_ERROR, margin, equal_nan=True))
    if len(wrong):
        first = f"at {wrong[0]} it is {found.flat[wrong[0]]}, not {expected.flat[wrong[0]]}"
        raise Mismatch(f"{what} is wrong in {len(wrong)} of {found.size} places: {first}")


def require(holds: Any, complaint: str) -> None:
    if not holds:
        raise Mismatch(complaint)


def _brief(value: Any) -> str:
    return f"<{np.size(value)} values>" if hasattr(value, "ndim") and value.ndim else repr(value)
