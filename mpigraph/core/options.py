"""How a user wants paths measured, and the one way in which a measure declares its options.

An option is a field that `option` makes. From that declaration follow how a keyword or a flag is taken and
checked, and how it marks a checkpoint. Unless it says otherwise, an option marks the checkpoint and rules
out the short way for plain jobs, so a declaration that forgets something costs only time.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from numbers import Real
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.errors import InputError

STREETS_IN_HOPS = "this counts hops, so every piece of a street is one step, however long it is"
HOPS_NOTE = "the graph has weights, but a cutoff, a radius or a decay counts hops"


class Kind(Enum):
    FLAG = "yes or no"
    NUMBER = "a number, or several"
    VERTICES = "labels, which become indices"
    ZONES = "the same, or the word `zones`"
    WEIGHTS = "a number for each vertex"
    TRIPS = "an amount for each of some pairs"


class Option(NamedTuple):
    kind: Kind
    default: Any
    check: Callable[[str, Any], object] | None = None  # takes the name and a value that is not None
    marks_checkpoint: bool = True  # False if no saved result depends on it, or if it is saved in another form
    saved_as: str | None = None  # by default, its name with spaces
    is_plain: bool = False  # with it, every pair within the cutoff still counts once


def option(kind: Kind, default: Any = None, **declared: Any) -> Any:
    default = False if kind is Kind.FLAG else default
    return field(default=default, metadata={Option: Option(kind, default, **declared)})


class Declaration(NamedTuple):
    """All the options of a measure, with what a small job must not spend its time on finding."""

    options: dict[str, Option]
    checks: list[tuple[str, Callable[[str, Any], object]]]
    not_plain: list[str]
    values_not_plain: Callable[[Any], tuple[Any, ...]]


_DECLARATIONS: dict[type, Declaration] = {}


def declared(measure: type) -> Declaration:
    if measure not in _DECLARATIONS:
        options = {it.name: it.metadata[Option] for it in fields(measure)}
        checks = [(name, it.check) for name, it in options.items() if it.check]
        not_plain = [name for name, it in options.items() if not it.is_plain]
        values = attrgetter(*not_plain, not_plain[0])  # the repeat makes it a tuple even for one name
        _DECLARATIONS[measure] = Declaration(options, checks, not_plain, values)
    return _DECLARATIONS[measure]


def _is_length(value: Any) -> bool:
    if isinstance(value, Decimal):
        return not value.is_nan() and value >= 0
    return isinstance(value, Real) and not isinstance(value, bool) and bool(value == abs(value))


def _check_cutoff(name: str, cutoff: Any) -> None:
    if not _is_length(cutoff):
        raise InputError(f"{name} must be a number of at least 0, not {cutoff!r}")


def _check_decay(name: str, decay: Any) -> None:
    if not (_is_length(decay) and decay < math.inf):
        raise InputError(f"{name} must be a finite number of at least 0, not {decay!r}")


def _check_radii(name: str, radii: Any) -> None:
    if not (len(listed := _listed(radii)) and all(map(_is_length, listed))):
        raise InputError(f"{name} must be a list of numbers of at least 0, not {radii!r}")


@dataclass(eq=False, kw_only=True, slots=True)
class LengthOptions:
    """`invert` and `allow_zero` each imply `weighted`."""

    weighted: bool = option(Kind.FLAG, marks_checkpoint=False, is_plain=True)
    invert: bool = option(Kind.FLAG, is_plain=True)
    allow_zero: bool = option(Kind.FLAG, marks_checkpoint=False, is_plain=True)
    cutoff: Any = option(Kind.NUMBER, check=_check_cutoff, marks_checkpoint=False, is_plain=True)
    no_through: Array | None = option(Kind.ZONES, saved_as="barred vertices")

    @property
    def uses_weights(self) -> bool:
        return self.weighted or self.invert or self.allow_zero

    @property
    def takes_strengths(self) -> bool:
        return self.invert

    @property
    def exact_cutoff(self) -> Fraction | None:
        return None if self.cutoff is None else _exact(self.cutoff)

    @property
    def limits_distance(self) -> bool:
        return self.cutoff is not None

    @property
    def is_plain(self) -> bool:
        """Whether every pair within the cutoff counts once, by its shortest paths in the graph as it is."""
        for value in declared(type(self)).values_not_plain(self):
            if value is not None and value is not False:
                return False
        return True

    def not_plain(self) -> list[str]:
        """The options in use that make it otherwise."""
        _, _, names, values_of = declared(type(self))
        values = values_of(self)
        return [names[i] for i in range(len(names)) if values[i] is not None and values[i] is not False]

    def check(self) -> None:
        """Check each option, and then those that do not go together."""
        for name, check in declared(type(self)).checks:
            if (value := getattr(self, name)) is not None:
                check(name, value)
        self.check_together()

    def check_together(self) -> None:
        pass


Options = TypeVar("Options", bound=LengthOptions)


@dataclass(eq=False, kw_only=True, slots=True)
class ReachOptions(LengthOptions):
    """What betweenness and closeness take besides."""

    decay: Any = option(Kind.NUMBER, check=_check_decay)
    radii: Any = option(Kind.NUMBER, check=_check_radii, marks_checkpoint=False)

    @property
    def exact_radii(self) -> list[Fraction | None]:
        """As listed; None stands for an infinite one."""
        return [] if self.radii is None else [_exact(it) for it in _listed(self.radii)]

    @property
    def falling_radii(self) -> list[Fraction | None]:
        """Each once, from the largest down."""
        if self.radii is None:
            return []
        return sorted(set(self.exact_radii), key=lambda it: math.inf if it is None else it, reverse=True)

    @property
    def exact_cutoff(self) -> Fraction | None:
        if self.radii is not None:
            return self.falling_radii[0]
        return None if self.cutoff is None else _exact(self.cutoff)

    @property
    def limits_distance(self) -> bool:
        return not (self.cutoff is None and self.radii is None and self.decay is None)

    def radius_places(self) -> list[int] | int:
        """The place of each listed radius among the `falling_radii`; or just 0, if there is no list."""
        if self.radii is None or not np.ndim(self.radii):
            return 0
        return [self.falling_radii.index(it) for it in self.exact_radii]

    def check_together(self) -> None:
        if self.radii is not None and self.cutoff is not None:
            raise InputError("each of the radii is a cutoff: add the cutoff to them, or leave it out")


def _listed(radii: Any) -> list[Any]:
    """Each keeps its type: as a double, a short float would no longer print as the user's decimal."""
    return list(np.array(radii, None if hasattr(radii, "dtype") else object, ndmin=1))


def _exact(length: Any) -> Fraction | None:
    """A float is taken as the decimal that it prints as."""
    return None if length == math.inf else Fraction(str(length))
