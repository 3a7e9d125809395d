"""Weights of vertices, as a user gives them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.errors import InputError


def weights_given(name: str, given: Any, graph: GraphArrays) -> Array | None:
    """From an array in the order of the labels, or from a mapping or a pandas Series by label."""
    if given is None:
        return None
    is_keyed = isinstance(given, Mapping) or (hasattr(given, "iloc") and given.ndim == 1)
    try:
        values = np.asarray([value for _, value in given.items()] if is_keyed else given)
        values = values.astype(np.float64) if values.dtype.kind in "biufO" else np.array(None)
    except (TypeError, ValueError, OverflowError):
        values = np.array(None)
    places = graph.indices(list(given.keys())) if is_keyed else np.arange(graph.num_vertices)
    if values.shape != places.shape:
        count = f"one number for each of the {graph.num_vertices:,} vertices"
        raise InputError(
            f"{name} must be a mapping from labels to numbers, or {count} in the order of the labels"
        )
    if (is_unfit := ~np.isfinite(values) | (values < 0)).any():
        label, value = graph.labels.item(places[is_unfit.argmax()]), values[is_unfit.argmax()]
        raise InputError(f"{name} must be finite and not negative, but vertex {label!r} has {value:g}")
    return added_up(name, places, values, graph.num_vertices)


def added_up(name: str, vertices: Array, values: Array, size: int) -> Array:
    """By vertex. The weights of one that is named twice add up."""
    weights = np.bincount(vertices, values, size).astype(np.float64)
    if not np.isfinite(weights).all():
        raise InputError(f"{name} add up to more than a double holds at some vertex: scale them down")
    return weights
