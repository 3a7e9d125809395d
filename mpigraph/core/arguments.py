"""Checks of the arguments that several library functions take."""

import os
from collections.abc import Sized
from numbers import Integral, Real
from typing import Any

import numpy as np

from mpigraph.errors import InputError, WrongTypeError, warn_caller

_WEIGHTS_ADVICE = (
    "; a graph has one set of weights, chosen by weight_column=, weights= or weight= when it is made"
)
_NO = ("false", "f", "no", "n", "off", "none", "0")


def whole_number(name: str, value: Any, least: int = 1) -> int:
    if type(value) is int and value >= least:  # the checks below are slow
        return value
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


class _UnsaidTrue(int):
    """A default, which can be told from a True that the caller has passed."""

    def __repr__(self) -> str:
        return "True"


UNSAID_TRUE: Any = _UnsaidTrue(True)


def yes_or_no(name: str, value: Any, advice: str = "") -> bool:
    """What merely counts as true is taken so with a warning, unless it cannot have been meant that way."""
    if (
        value is True
        or value is False
        or value is None
        or (isinstance(value, Real | np.bool_) and value in (0, 1))
    ):
        return bool(value)
    shown = repr(value) if isinstance(value, str | Real) else f"a {type(value).__name__}"
    opposite = name[2:] if name.startswith("un") else f"un{name}"
    says_no = isinstance(value, str) and value.lower() in (*_NO, opposite)
    if says_no or not isinstance(value, str | Real):
        raise WrongTypeError(f"{name} must be True or False, not {shown}{advice}")
    warn_caller(f"{name} should be True or False; {shown} is taken as {bool(value)}{advice}")
    return bool(value)


def takes_weights(weighted: Any, graph: Any) -> bool:
    """As `yes_or_no`, but `weighted` may have been given the very weights of the graph."""
    if type(weighted) is bool:  # the checks below are slow
        return weighted
    if not isinstance(weighted, str) and np.ndim(weighted) == 1 and np.array_equal(weighted, graph.weights):
        weighted = "the graph's own weights"
    return yes_or_no("weighted", weighted, _WEIGHTS_ADVICE)


def counts_hops(graph: Any, weighted: Any, unweighted: Any) -> bool:
    """For the calls that use a graph's weights unless they are told not to."""
    if weighted is None:
        return yes_or_no("unweighted", unweighted)
    if not takes_weights(weighted, graph):
        return True
    if yes_or_no("unweighted", unweighted):
        raise InputError("weighted and unweighted contradict each other: pass one of them")
    if graph.num_edges and not graph.weighted:
        raise InputError("weighted paths were asked for, but the graph has no weights")
    return False


def file_name(name: str, value: Any) -> Any:
    if not isinstance(value, str | os.PathLike):
        raise WrongTypeError(f"{name} must be the name of a file, not a {type(value).__name__}")
    return value


def seed_or_random(seed: int | None) -> int:
    """The user's seed, or a fresh one that is short enough to type again."""
    if seed is None:
        return int.from_bytes(os.urandom(4))
    if whole_number("seed", seed, 0) >= 2**64:
        raise InputError("seed must be below 2^64")
    return int(seed)


def check_columns(columns: Any) -> None:
    if isinstance(columns, str | bytes | set | dict) or not isinstance(columns, Sized) or len(columns) != 2:
        raise InputError(f"columns must be two names, or two numbers from 1, not {columns!r}")
