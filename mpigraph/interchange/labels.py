"""Columns of Python's or NumPy's objects as labels, and those as vertex numbers."""

import re
from contextlib import suppress
from datetime import date
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from mpigraph.columns.outcome import Reading
from mpigraph.core.csr import MAX_VERTICES, Array
from mpigraph.core.rows import Entries
from mpigraph.errors import InputError, warn_caller

_is_plain_integer = re.compile(r"0|-?[1-9][0-9]{0,17}").fullmatch


class Edges(NamedTuple):
    labels: Array
    tails: Array
    heads: Array
    weights: Any = None  # as the user gave them
    reading: Reading | None = None  # of a data frame
    entries: Entries | None = None  # if the edges are not the rows
    directed: bool | None = None  # as a data frame states


def as_column(items: Any, name: str) -> Array:
    """A flat array. Python's objects stay as they are: NumPy would turn mixed ones into text or floats."""
    if hasattr(items, "__array__") and hasattr(items, "dtype"):
        column = np.asarray(unmasked(items, name))
        if column.ndim != 1:
            raise InputError(f"{name} must have one dimension, not the shape {column.shape}")
        return column
    if isinstance(items, str | bytes | dict if name == "weights" else str | bytes) or not np.iterable(items):
        raise InputError(f"{name} must be a sequence, not {type(items).__name__}")
    column = np.fromiter(items, object)
    kinds = set(map(type, column))
    if kinds == {float} or (kinds == {int} and -(2**63) <= column.min() <= column.max() < 2**63):
        return column.astype(kinds.pop())
    return column


def unmasked(items: Any, name: str) -> Any:
    if isinstance(items, np.ndarray) and np.any(getattr(items, "mask", False)):
        raise InputError(f"{name} must have no masked items")
    return items


def as_labels(column: Array) -> Array:
    """int64 if all are whole numbers that fit, else objects."""
    kind = column.dtype.kind
    if kind == "f" and (np.abs(column) < 2.0**63).all() and (column == np.rint(column)).all():
        return column.astype(np.int64)
    if kind == "i" or not len(column) or (kind == "u" and column.max() < 2**63):
        return column.astype(np.int64, copy=False)
    return np.fromiter(column, object) if kind in "Mm" else column.astype(object, copy=False)


def numbered(named: Array, tails: Array, heads: Array) -> tuple[Array, Array]:
    """The labels, and the places of the named vertices and then of each edge's two ends."""
    named, tails, heads = map(as_labels, _in_one_time_unit([named, tails, heads]))
    every = np.empty(len(named) + 2 * len(tails), np.result_type(named, tails, heads))
    every[: len(named)], every[len(named) :: 2], every[len(named) + 1 :: 2] = named, tails, heads
    if every.dtype == object:
        items = every.tolist()
        seen = first_seen(items)
        labels, numbers = ordered(list(seen))
        return labels, numbers[np.fromiter(map(seen.__getitem__, items), np.int64, len(items))]
    places: Array
    if len(every) and int(every.max()) - (least := int(every.min())) < 4 * len(every):
        every -= least
        present = np.zeros(every.max() + 1, bool)
        present[every] = True
        labels, places = np.flatnonzero(present) + least, (np.cumsum(present, dtype=np.int32) - 1)[every]
    else:
        labels, places = np.unique(every, return_inverse=True)
    if len(labels) > MAX_VERTICES:
        raise InputError(f"more than the limit of {MAX_VERTICES:,} vertices")
    return labels, places


def _in_one_time_unit(columns: list[Array]) -> list[Array]:
    """One moment is one vertex, in whatever unit or type each column has it."""
    timed = [column for column in columns if len(column) and column.dtype.kind in "Mm"]
    if not timed:
        return columns
    columns = [_as_moments(column) for column in columns]
    units = {column.dtype for column in columns if len(column) and column.dtype.kind == timed[0].dtype.kind}
    # The finest unit has the shortest range, so another may be the only one to hold them all.
    for unit in sorted(units, key=lambda unit: unit != np.result_type(*units)):
        with suppress(OverflowError):  # older releases of NumPy wrap round instead
            cast = [column.astype(unit) if column.dtype in units else column for column in columns]
            if all(
                it is given or np.array_equal(it.astype(given.dtype), given, equal_nan=True)
                for it, given in zip(cast, columns, strict=True)
            ):
                return cast
    raise InputError(f"no one unit of {', '.join(map(str, units))} holds all these times; convert them")


def _as_moments(column: Array) -> Array:
    if column.dtype != object or not len(column):
        return column
    if not all(isinstance(item, date) and not getattr(item, "tzinfo", None) for item in column):
        return column
    return np.array(
        [it.to_datetime64() if hasattr(it, "to_datetime64") else np.datetime64(it) for it in column]
    )


def spelled_alike(tails: Array, heads: Array) -> tuple[Array, Array]:
    """As in a file, the text `2` in a frame is the vertex 2, if that occurs too."""
    if {tails.dtype.kind, heads.dtype.kind}.isdisjoint("OUT"):
        return tails, heads
    columns = [as_labels(column).tolist() for column in (tails, heads)]
    kinds = {kind for column in columns for kind in set(map(type, column))}
    if len(kinds) == 1 or str not in kinds:
        return tails, heads
    labels = first_seen(columns[0] + columns[1])
    by_text = {str(label).removesuffix(".0"): label for label in labels if not isinstance(label, str)}
    meant = {label: by_text[label] for label in labels if label in by_text}
    if not meant:
        return tails, heads
    text, label = next(iter(meant.items()))
    warn_caller(f"the ends mix text and other values: {text!r} is read as the vertex {label}")
    if isinstance(label, Integral | float):
        meant |= {it: int(it) for it in labels if isinstance(it, str) and _is_plain_integer(it)}
    one, other = (as_column([meant.get(it, it) for it in column], "a column") for column in columns)
    return one, other


def is_missing_label(label: Any) -> bool:
    """None, pandas' NA, and every kind of NaN and NaT, which differ from themselves."""
    if label is None or type(label).__name__ == "NAType":
        return True
    return isinstance(differs := label != label, bool | np.bool_) and bool(differs)


def missing_labels(column: Array) -> Array:
    if column.dtype.kind in "fMm":
        return np.asarray(column != column)
    if column.dtype != object or set(map(type, column)) <= {str, int, tuple}:
        return np.zeros(len(column), bool)
    return np.fromiter(map(is_missing_label, column), bool, len(column))


def row_labels(labels: Any, size: int) -> Array:
    """The labels of a matrix's rows, in their order."""
    if labels is None:
        return np.arange(size, dtype=np.int64)
    names = as_labels(as_column(labels, "labels"))
    if len(names) != size or len(first_seen(names.tolist())) != size:
        raise InputError(f"labels must be {size} different ones, one for each row")
    return names.copy()


def first_seen(items: list[Any]) -> dict[Any, int]:
    try:
        distinct = dict.fromkeys(items)
    except TypeError as error:
        raise InputError(f"a label must be hashable: {error}") from None
    for label in distinct:
        if is_missing_label(label):
            raise InputError(f"a label is missing: {label}; drop the edges that lack an end")
    return {label: place for place, label in enumerate(distinct)}


def ordered(nodes: list[Any]) -> tuple[Array, Array]:
    """Labels, sorted if all are integers or all text, and each node's place among them."""
    kinds = set(map(type, nodes))
    whole = all(issubclass(kind, Integral) and kind is not bool for kind in kinds)
    labels = np.fromiter(nodes, object, len(nodes))
    if not whole and not all(issubclass(kind, str) for kind in kinds):
        return labels, np.arange(len(nodes), dtype=np.int32)
    if whole and (not nodes or -(2**63) <= min(nodes) <= max(nodes) < 2**63):
        labels = labels.astype(np.int64)
    order = np.argsort(labels, kind="stable")
    places = np.empty(len(nodes), np.int32)
    places[order] = np.arange(len(nodes))
    return labels[order], places
