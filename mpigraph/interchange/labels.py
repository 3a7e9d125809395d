"""Columns of Python's or NumPy's objects as labels, and those as vertex numbers."""

from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.csr import MAX_VERTICES, Array
from mpigraph.errors import InputError


class Edges(NamedTuple):
    labels: Array
    tails: Array
    heads: Array
    weights: Any = None  # as the user gave them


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
    named, tails, heads = map(as_labels, (named, tails, heads))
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


def first_seen(items: list[Any]) -> dict[Any, int]:
    try:
        distinct = dict.fromkeys(items)
    except TypeError as error:
        raise InputError(f"a label must be hashable: {error}") from None
    for label in distinct:
        if label is None or (label == label) is False or type(label).__name__ in ("NAType", "NaTType"):
            raise InputError(f"a label is missing: {label}")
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
