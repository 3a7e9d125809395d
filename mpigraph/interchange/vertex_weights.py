"""Weights of vertices, as a user gives them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays, is_series
from mpigraph.errors import InputError, tell_caller
from mpigraph.interchange.labels import missing_labels
from mpigraph.interchange.side_tables import FrameSide, SideReader, Vertices, missing_numbers


def weights_given(name: str, given: Any, graph: GraphArrays) -> Array | None:
    """From an array in the order of the labels, a mapping or a pandas Series by label, or a data frame."""
    if given is None:
        return None
    if hasattr(given, "columns"):
        reader = SideReader(FrameSide(given, vertices := Vertices(graph), name), vertices, tell_caller)
        return added_up(name, *reader.weights(), graph.num_vertices)
    places = graph.places_by_index(given) if is_series(given) else None
    if isinstance(given, Mapping):
        places, given = graph.indices(list(given)), list(given.values())
    places = np.arange(graph.num_vertices) if places is None else places
    values = numbers_given(given, name, "a weight")
    if values is None or values.shape != places.shape:
        count = f"one number for each of the {graph.num_vertices:,} vertices"
        raise InputError(
            f"{name} must be a mapping from labels to numbers, or {count} in the order of the labels"
        )
    if (is_unfit := ~np.isfinite(values) | (values < 0)).any():
        label, value = graph.labels.item(places[is_unfit.argmax()]), values[is_unfit.argmax()]
        raise InputError(f"{name} must be finite and not negative, but vertex {label!r} has {value:g}")
    return added_up(name, places, values, graph.num_vertices)


def numbers_given(given: Any, name: str, noun: str) -> Array | None:
    """Doubles, or None for other things. A masked one is 0; so is a missing one, with a warning."""
    try:
        values = np.asarray(
            given.filled(0) if isinstance(given, np.ndarray) and hasattr(given, "filled") else given
        )
        if values.dtype.kind not in "biufO" or not values.ndim:
            return None
        if values.dtype == object:
            values = np.where(missing_labels(values.ravel()).reshape(values.shape), np.nan, values)
        values = values.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        return None
    if (is_missing := np.isnan(values)).any():
        tell_caller(missing_numbers(int(is_missing.sum()), noun), f"{name}: ")
        return np.where(is_missing, 0, values)
    return values


def added_up(name: str, vertices: Array, values: Array, size: int) -> Array:
    """By vertex. The weights of one that is named twice add up."""
    weights = np.bincount(vertices, values, size).astype(np.float64)
    if not np.isfinite(weights).all():
        raise InputError(f"{name} add up to more than a double holds at some vertex: scale them down")
    return weights
