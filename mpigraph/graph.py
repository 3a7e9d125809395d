"""The immutable graph that every algorithm takes."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np

from mpigraph.core.assemble import assemble
from mpigraph.core.csr import Array, Csr
from mpigraph.core.weights import exact_weights, real_weights
from mpigraph.errors import InputError


class Graph:
    """A graph with labelled vertices, optional weights, and no loops or repeated edges.

    Make one with `mpigraph.read` or a `from_` method. Results come in the order of `labels`.
    """

    def __init__(self, labels: Array, csr: Csr, *, directed: bool, root: int | None = None) -> None:
        # Internal: kernels trust these arrays. Labels are int64, or objects (text, from a file).
        for array in (labels, csr.offsets, csr.heads, csr.weights):
            if array is not None:
                array.flags.writeable = False
        self._labels = labels
        self._csr = csr
        self._directed = directed
        self._root = root  # an index

    @classmethod
    def from_edges(
        cls,
        edges: Any,
        weights: Any = None,
        *,
        directed: bool = True,
        vertices: Any = (),
        duplicates: str = "min",
    ) -> "Graph":
        """A graph from pairs of labels. `vertices` names further ones, which may have no edge."""
        pairs = np.asarray(edges).reshape(-1, 2)
        named = [part for part in (pairs.ravel(), np.asarray(vertices)) if part.size]
        labels, indices = np.unique(np.concatenate(named or [np.empty(0, np.int64)]), return_inverse=True)
        ends = indices[: pairs.size].reshape(-1, 2).astype(np.int32)
        stored, decimals = (None, 0) if weights is None else exact_weights(np.asarray(weights))
        tails, heads = ends.T.copy()
        built = assemble(
            len(labels), tails, heads, stored, decimals, directed=directed, duplicates=duplicates
        )
        return cls(
            labels.astype(np.int64 if labels.dtype.kind in "iu" else object), built.csr, directed=directed
        )

    @property
    def labels(self) -> Array:
        """The vertices' labels, as a read-only array."""
        return self._labels

    @property
    def directed(self) -> bool:
        return self._directed

    @property
    def weighted(self) -> bool:
        return self._csr.weights is not None

    @property
    def root(self) -> Hashable | None:
        """The label of the source for shortest paths, if the file named one."""
        return None if self._root is None else self._labels.item(self._root)

    @property
    def num_vertices(self) -> int:
        return len(self._labels)

    @property
    def num_edges(self) -> int:
        return len(self._csr.heads) // (1 if self._directed else 2)

    @property
    def edges(self) -> Array:
        """A row of two labels for each edge, in the order of `labels`; an undirected edge stands once."""
        tails, heads, _ = self._edge_indices()
        return self._labels[np.column_stack([tails, heads])]

    @property
    def weights(self) -> Array | None:
        """The weights in the order of `edges`, or None."""
        weights = self._edge_indices()[2]
        return None if weights is None else real_weights(weights, self._csr.decimals)

    def index(self, label: Hashable) -> int:
        """The place of a vertex in `labels`. Raises `InputError` if there is none."""
        try:
            if self._labels.dtype == object or not self._is_sorted:
                return self._places[label]
            place = int(np.searchsorted(self._labels, np.int64(label)))  # type: ignore[arg-type]
            if self._labels.item(place) == label:
                return place
        except (LookupError, TypeError, ValueError, OverflowError):
            pass
        raise InputError(f"the graph has no vertex {label!r}")

    def __repr__(self) -> str:
        kind = ("directed" if self.directed else "undirected") + (", weighted" if self.weighted else "")
        return f"<Graph: {self.num_vertices:,} vertices, {self.num_edges:,} edges, {kind}>"

    def _edge_indices(self) -> tuple[Array, Array, Array | None]:
        """Tails, heads and stored weights in the order of `edges`."""
        csr = self._csr
        tails = csr.tails()
        keep = slice(None) if self._directed else tails < csr.heads
        return tails[keep], csr.heads[keep], None if csr.weights is None else csr.weights[keep]

    @cached_property
    def _is_sorted(self) -> bool:
        return bool((self._labels[:-1] < self._labels[1:]).all())

    @cached_property
    def _places(self) -> dict[Hashable, int]:
        return {label: place for place, label in enumerate(self._labels.tolist())}
