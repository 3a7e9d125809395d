"""The immutable graph that every algorithm takes."""

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from mpigraph.core.assemble import assemble
from mpigraph.core.csr import Array, Csr
from mpigraph.core.weights import exact_weights, fewest_decimals, real_weights
from mpigraph.errors import InputError, check_pickle_version

PICKLE_VERSION = 2


class Graph:
    """A graph with labelled vertices, optional weights, and no loops or repeated edges.

    Make one with `mpigraph.read` or a `from_` method. Results come in the order of `labels`.

    >>> graph = mpigraph.Graph.from_edges([(30, 10), (10, 20)])
    >>> graph.labels.tolist(), graph.edges.tolist(), graph.index(30)
    ([10, 20, 30], [[10, 20], [30, 10]], 2)
    """

    def __init__(self, labels: Array, csr: Csr, *, directed: bool, root: int | None = None) -> None:
        # Internal: kernels trust these arrays. Labels are int64, or any hashable objects.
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
        """A graph from pairs of labels. `vertices` names further ones, which may have no edge.

        `edges` may also be triples with a weight, an array with a row for each edge, a data frame, or a
        tuple of two columns. Loops are dropped, and `duplicates` settles the weight of a repeated edge.

        >>> mpigraph.Graph.from_edges([("a", "b"), ("b", "c")], [0.5, 2], directed=False)
        <Graph: 3 vertices, 2 edges, undirected, weighted>
        """
        from mpigraph.core.interchange import from_pairs

        return cls._assembled(*from_pairs(edges, weights, vertices), directed, duplicates)

    @classmethod
    def from_scipy(
        cls, matrix: Any, *, directed: bool = True, weighted: bool = True, labels: Any = None
    ) -> "Graph":
        """A graph with an edge from i to j for each stored entry of a square sparse array, zeros included.

        >>> from scipy.sparse import csr_array
        >>> mpigraph.Graph.from_scipy(csr_array([[0, 7], [0, 0]])).edges
        array([[0, 1]])
        """
        from mpigraph.core.interchange import from_matrix

        names, tails, heads, values = from_matrix(matrix, labels)
        values = values if weighted and values.dtype != bool else None
        if values is not None and not directed:  # repeats add up, as in SciPy, but opposite entries do not
            summed = cls._assembled(names, tails, heads, values, True, "sum")._csr
            csr = assemble(
                len(names), summed.tails(), summed.heads, summed.weights, summed.decimals, directed=False
            ).csr
            return cls(names, fewest_decimals(csr), directed=False)
        return cls._assembled(names, tails, heads, values, directed, "sum")

    @classmethod
    def from_networkx(cls, graph: Any, *, weight: Any = "weight", duplicates: str = "min") -> "Graph":
        """A copy of a NetworkX graph, weighted if any edge has the attribute `weight`; the others weigh 1.

        >>> import networkx
        >>> mpigraph.Graph.from_networkx(networkx.grid_2d_graph(2, 2)).labels.tolist()
        [(0, 0), (0, 1), (1, 0), (1, 1)]
        """
        from mpigraph.core.interchange import from_network

        return cls._assembled(*from_network(graph, weight), graph.is_directed(), duplicates)

    def to_scipy(self) -> Any:
        """A new `csr_array` in the order of `labels`, of weights or else ones; symmetric if undirected.

        >>> mpigraph.Graph.from_edges([(5, 9)], [3]).to_scipy().toarray().tolist()
        [[0, 3], [0, 0]]
        """
        from scipy.sparse import csr_array

        csr = self._csr
        values = (
            np.ones(len(csr.heads), np.int64)
            if csr.weights is None
            else real_weights(csr.weights, csr.decimals)
        )
        index = np.int32 if len(csr.heads) < 2**31 else np.int64  # much of SciPy takes only 32 bits
        arrays = values.copy(), csr.heads.astype(index), csr.offsets.astype(index)
        return csr_array(arrays, shape=(csr.vertices, csr.vertices))

    def to_networkx(self, *, weight: Any = "weight") -> Any:
        """A new `networkx.Graph` or `DiGraph`, with any weights in the edge attribute `weight`.

        >>> list(mpigraph.Graph.from_edges([("a", "b")], [3]).to_networkx().edges(data=True))
        [('a', 'b', {'weight': 3})]
        """
        import networkx

        network = networkx.DiGraph() if self._directed else networkx.Graph()
        network.add_nodes_from((label, {}) for label in self._labels.tolist())
        tails, heads = self.edges.T.tolist()
        if weight is None or (weights := self.weights) is None:
            network.add_edges_from(zip(tails, heads, strict=True))
        else:
            network.add_weighted_edges_from(zip(tails, heads, weights.tolist(), strict=True), weight)
        return network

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
        weights = self._csr.weights if self._directed else self._edge_indices()[2]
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
        return f"<Graph: {self._description()}>"

    def __reduce__(self) -> tuple[Any, ...]:
        csr = self._csr
        parts = self._labels, csr.offsets, csr.heads, csr.weights, csr.decimals, self._directed, self._root
        return _unpickled, (type(self), PICKLE_VERSION, *parts)

    @classmethod
    def _assembled(
        cls, labels: Array, tails: Array, heads: Array, values: Array | None, directed: bool, duplicates: str
    ) -> "Graph":
        if values is not None and not (proper := tails != heads).all():  # a loop's weight does not matter
            tails, heads, values = tails[proper], heads[proper], values[proper]
        weights, decimals = (None, 0) if values is None else exact_weights(values)
        built = assemble(
            len(labels), tails, heads, weights, decimals, directed=directed, duplicates=duplicates
        )
        return cls(labels, fewest_decimals(built.csr), directed=bool(directed))

    def _indices(self, labels: Iterable[Hashable]) -> Array:
        """The places of many labels."""
        if isinstance(labels, str) or not isinstance(labels, Iterable):
            raise InputError(f"expected a list of labels, such as [{labels!r}]")
        if isinstance(labels, range):
            labels = np.arange(labels.start, labels.stop, labels.step)
        is_numbered = isinstance(labels, np.ndarray) and labels.dtype.kind == "i" and labels.ndim == 1
        if is_numbered and self._labels.dtype != object and self._is_sorted and self.num_vertices:
            places: Array = np.searchsorted(self._labels[:-1], np.asarray(labels))
            if np.array_equal(self._labels[places], np.asarray(labels)):
                return places
        listed = labels.tolist() if isinstance(labels, np.ndarray) else labels
        return np.array([self.index(label) for label in listed], np.int64)

    def _description(self) -> str:
        vertices = f"{self.num_vertices:,} {'vertex' if self.num_vertices == 1 else 'vertices'}"
        edges = f"{self.num_edges:,} edge{'s' * (self.num_edges != 1)}"
        direction = "directed" if self._directed else "undirected"
        return f"{vertices}, {edges}, {direction}{', weighted' * self.weighted}"

    def _total_degrees(self) -> Array:
        """The number of edges at each vertex, in whichever direction."""
        degrees = self._csr.degrees()
        return degrees + np.bincount(self._csr.heads, minlength=len(degrees)) if self._directed else degrees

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


def _unpickled(cls: type[Graph], version: int, *parts: Any) -> Graph:
    """Pickles name this function. Those of version 1 call the constructor, with a `core.csr.Csr`."""
    check_pickle_version(version, PICKLE_VERSION)
    labels, offsets, heads, weights, decimals, directed, root = parts
    return cls(labels, Csr(offsets, heads, weights, decimals), directed=directed, root=root)


def check_graph(graph: object) -> None:
    """Refuse anything but a `Graph`, and name the way to one."""
    if not isinstance(graph, Graph):
        ways = {"to_graph": "its to_graph()", "adj": "Graph.from_networkx", "tocsr": "Graph.from_scipy"}
        hint = next((f"; use {way}" for sign, way in ways.items() if hasattr(graph, sign)), "")
        library, name = type(graph).__module__.partition(".")[0], type(graph).__name__
        kind = name if library == "builtins" else f"{library}.{name}"
        raise InputError(f"graph must be an mpigraph.Graph, not {kind}{hint}")
