"""`HashGraph`: Python's manners over the compiled pools."""

import math
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral, Number
from operator import index
from threading import RLock
from types import MappingProxyType
from typing import Any, TypeVar

import numpy as np

from mpigraph import formats
from mpigraph.core.arguments import file_name
from mpigraph.core.assemble import assemble_values
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.host.files import FilePath
from mpigraph.core.integrity import are_below, is_column
from mpigraph.core.weights import real_weights
from mpigraph.errors import InputError, WrongTypeError, check_pickle, check_pickle_version, warn_caller
from mpigraph.graph import Graph, arrays_of, graph_of
from mpigraph.hashgraph.pools import Pools

T = TypeVar("T")
_OUT, _IN = 0, 1
PICKLE_VERSION = 2
_OTHER_WAYS = "see also HashGraph.read and HashGraph.from_graph"


class HashGraph:
    """A directed, weighted graph on integer ids that can be edited.

    It is a container of its vertices, and `graph[v]` maps each successor of v to its edge's weight.
    `to_graph` gives the `Graph` that algorithms take.

    Args:
        edges: Pairs of ids, or triples with a weight.

    Examples:
        >>> graph = mpigraph.HashGraph([(5, 259, 5), (5, 597, 1.5)])
        >>> graph.remove_vertex(259)
        >>> len(graph), 5 in graph, dict(graph[5])
        (2, True, {597: 1.5})
    """

    def __init__(self, edges: Iterable[Any] = ()) -> None:
        self._pools, self._lock = Pools(), RLock()  # a slot is good only until the next change
        if isinstance(edges, str | Mapping) or hasattr(edges, "columns") or not isinstance(edges, Iterable):
            if not isinstance(edges, Mapping) or not all(isinstance(key, tuple) for key in edges):
                raise WrongTypeError(
                    f"edges must be pairs or triples, not a {type(edges).__name__}; {_OTHER_WAYS}"
                )
            warn_caller("only the keys of this mapping are used as edges; its values are ignored")
        for edge in edges:
            try:
                tail, head, *weight = edge
            except (TypeError, ValueError):
                weight = [None, None]
            if len(weight) > 1:
                raise WrongTypeError(f"an edge must be a pair or a triple, not {edge!r}; {_OTHER_WAYS}")
            self.add_edge(tail, head, *weight)

    @classmethod
    def from_graph(cls, graph: Graph) -> "HashGraph":
        """A copy of a `Graph`. An undirected edge becomes two, and a missing weight becomes 1.

        Args:
            graph: A graph with integer labels.

        Examples:
            >>> mpigraph.HashGraph.from_graph(mpigraph.Graph.from_edges([(1, 2)], directed=False))
            <HashGraph: 2 vertices, 2 edges>
        """
        csr, made = arrays_of(graph).csr, cls()
        if graph.labels.dtype == object:
            unfit = next((label for label in graph.labels if not str(label).isdecimal()), graph.labels[-1])
            raise InputError(f"a HashGraph needs integer ids of 64 bits, not {unfit!r}")
        stored = np.ones(len(csr.heads), np.int64) if csr.weights is None else csr.weights
        bits = real_weights(stored, csr.decimals).view(np.int64)
        real = np.full(len(stored), stored.dtype.kind == "f", np.int32)
        if csr.decimals:  # whole weights stay integers, with all their digits
            whole, fraction = np.divmod(stored, 10**csr.decimals) if csr.decimals < 19 else (0, stored)
            bits, real = np.where(fraction, bits, whole), (fraction != 0).astype(np.int32)
        made._pools.fill(graph.labels, csr.tails(), csr.heads, bits, real)
        return made

    @classmethod
    def read(cls, path: FilePath, **options: Any) -> "HashGraph":
        """Read an adjacency CSV, a `.mpg` or any other graph file.

        Args:
            path: The file's name.
            **options: Any keywords of `mpigraph.read`.

        Examples:
            >>> mpigraph.HashGraph([(1, 2, 7)]).write("graph.mpg")
            >>> mpigraph.HashGraph.read("graph.mpg").weight(1, 2)
            7
        """
        return cls.from_graph(formats.read(path, **options))

    def write(self, path: FilePath, *, format: str | None = None) -> None:
        """Write the graph to a file, whole or not at all.

        Args:
            path: The file's name.
            format: By default that of an ending such as `.mpg`, and else an adjacency CSV.

        Examples:
            >>> mpigraph.HashGraph([(1, 2, 7)]).write("graph.csv")
            >>> mpigraph.read("graph.csv").edges.tolist()
            [[1, 2]]
        """
        from mpigraph.formats.writing import output_format

        formats.write(
            self.to_graph(), path, format=output_format(file_name("path", path), format, "adjacency")
        )

    def to_graph(self) -> Graph:
        """An immutable copy, with sorted labels.

        Examples:
            >>> mpigraph.betweenness(mpigraph.HashGraph([(1, 2), (2, 3)]).to_graph())
            array([0., 1., 0.])
        """
        ids, tails, heads, weights, real = self._contents()
        labels, places = np.unique(ids, return_inverse=True)
        csr = assemble_values(
            len(labels), places[tails], places[heads], _values(weights, real), True, "min"
        ).csr
        return graph_of(GraphArrays(labels, csr, directed=True))

    def add_vertex(self, vertex: int) -> None:
        """Add a vertex, unless it is there.

        Args:
            vertex: Its id.

        Examples:
            >>> graph = mpigraph.HashGraph()
            >>> graph.add_vertex(4)
            >>> list(graph)
            [4]
        """
        with self._lock:
            self._pools.add_vertex(_checked_id(vertex))

    def add_edge(self, tail: int, head: int, weight: float = 1) -> None:
        """Add an edge and any missing end, or give the edge that is there a new weight.

        Args:
            tail: The id that the edge leaves.
            head: The id that it leads to.
            weight: An integer of 64 bits, or a finite float.

        Examples:
            >>> graph = mpigraph.HashGraph([(1, 2, 7)])
            >>> graph.add_edge(1, 2, 0.5)
            >>> list(graph.edges())
            [(1, 2, 0.5)]
        """
        tail, head, weight, pools = _checked_id(tail), _checked_id(head), _checked_weight(weight), self._pools
        if tail == head:
            raise InputError(f"an edge cannot lead from vertex {tail} to itself")
        with self._lock:
            pools.set_edge(pools.add_vertex(tail), pools.add_vertex(head), weight)

    def remove_vertex(self, vertex: int) -> None:
        """Remove a vertex with the edges into it and out of it. Raises `KeyError` if there is none.

        Args:
            vertex: Its id.

        Examples:
            >>> graph = mpigraph.HashGraph([(1, 2), (2, 3)])
            >>> graph.remove_vertex(2)
            >>> graph
            <HashGraph: 2 vertices, 0 edges>
        """
        with self._lock:
            self._pools.remove_vertex(self._slot(vertex))

    def remove_edge(self, tail: int, head: int) -> None:
        """Remove an edge. Raises `KeyError` if there is none.

        The other arguments are those of `add_edge`.

        Examples:
            >>> graph = mpigraph.HashGraph([(1, 2), (2, 1)])
            >>> graph.remove_edge(1, 2)
            >>> list(graph.edges())
            [(2, 1, 1)]
        """
        with self._lock:
            self._pools.remove_edge(self._edge_slot(tail, head))

    def has_edge(self, tail: int, head: int) -> bool:
        """Whether the graph has an edge.

        The other arguments are those of `add_edge`.

        Examples:
            >>> graph = mpigraph.HashGraph([(1, 2)])
            >>> graph.has_edge(1, 2), graph.has_edge(2, 1)
            (True, False)
        """
        with self._lock:
            return self._find_edge(tail, head) >= 0

    def weight(self, tail: int, head: int) -> Any:
        """The int or float that an edge was given. Raises `KeyError` if there is no such edge.

        The other arguments are those of `add_edge`.

        Examples:
            >>> mpigraph.HashGraph([(1, 2, 7)]).weight(1, 2)
            7
        """
        with self._lock:
            return self._pools.weight_of(self._edge_slot(tail, head))

    def successors(self, vertex: int) -> Iterator[int]:
        """The ids that a vertex has an edge to.

        Args:
            vertex: Its id.

        Examples:
            >>> sorted(mpigraph.HashGraph([(1, 2), (1, 3), (4, 1)]).successors(1))
            [2, 3]
        """
        with self._lock:
            return self._guarded(iter(self[vertex]), self._pools.changes)

    def predecessors(self, vertex: int) -> Iterator[int]:
        """The ids that have an edge to a vertex.

        Args:
            vertex: Its id.

        Examples:
            >>> list(mpigraph.HashGraph([(1, 2), (1, 3), (4, 1)]).predecessors(1))
            [4]
        """
        with self._lock:
            return self._guarded(iter(self._pools.neighbours(self._slot(vertex), _IN)), self._pools.changes)

    def edges(self) -> Iterator[tuple[int, int, Any]]:
        """Each edge as (tail, head, weight), in no promised order.

        Examples:
            >>> sorted(mpigraph.HashGraph([(1, 2, 7), (2, 3)]).edges())
            [(1, 2, 7), (2, 3, 1)]
        """
        pairs = ((tail, head) for tail in self for head in self[tail])
        return self._guarded(((*pair, self.weight(*pair)) for pair in pairs), self._pools.changes)

    @property
    def num_edges(self) -> int:
        """The number of edges."""
        return int(self._pools.edge_count)

    def copy(self) -> "HashGraph":
        """A copy that can be edited apart from this graph.

        Examples:
            >>> graph = mpigraph.HashGraph([(1, 2)])
            >>> graph.copy().remove_edge(1, 2)
            >>> graph.has_edge(1, 2)
            True
        """
        made = type(self)()
        made._pools.fill(*self._contents())
        return made

    __copy__ = copy
    __delitem__ = remove_vertex

    def __len__(self) -> int:
        return int(self._pools.vertex_count)

    def __contains__(self, vertex: object) -> bool:
        with self._lock:
            return self._find(vertex) >= 0

    def __getitem__(self, vertex: int) -> Mapping[int, Any]:
        """A read-only snapshot of the vertex's successors, each with the edge's weight."""
        with self._lock:
            return MappingProxyType(self._pools.neighbours(self._slot(vertex), _OUT))

    def __iter__(self) -> Iterator[int]:
        return self._guarded(self._ids(), self._pools.changes)

    __reversed__ = None  # or Python would take the vertices for the indices of a sequence

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, HashGraph):
            return NotImplemented
        return len(self) == len(other) and all(
            vertex in other and self[vertex] == other[vertex] for vertex in self
        )

    def __repr__(self) -> str:
        vertices = f"{len(self):,} {'vertex' if len(self) == 1 else 'vertices'}"
        return f"<HashGraph: {vertices}, {self.num_edges:,} edge{'s' * (self.num_edges != 1)}>"

    def __getstate__(self) -> tuple[Any, ...]:
        return PICKLE_VERSION, *self._contents()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        version, contents = (state[0], state[1:]) if isinstance(state[0], int) else (1, state)
        check_pickle_version(version, PICKLE_VERSION)
        check_pickle(_fault_in(*contents))
        self._pools, self._lock = Pools(), RLock()
        self._pools.fill(*contents)

    def _contents(self) -> Any:
        with self._lock:
            return self._pools.contents()

    def _ids(self) -> Iterator[int]:
        slot = -1
        while (slot := self._pools.next_vertex(slot)) >= 0:
            yield self._pools.id_of(slot)

    def _guarded(self, items: Iterator[T], changes: int) -> Iterator[T]:
        while True:
            with self._lock:
                if self._pools.changes != changes:
                    raise RuntimeError("the HashGraph changed during iteration")
                if (item := next(items, None)) is None:
                    return
            yield item

    def _find(self, vertex: Any) -> int:
        try:
            return self._pools.find_vertex(index(vertex))
        except (TypeError, OverflowError):
            return -1

    def _find_edge(self, tail: int, head: int) -> int:
        ends = self._find(tail), self._find(head)
        return self._pools.find_edge(*ends) if min(ends) >= 0 else -1

    def _slot(self, vertex: int) -> int:
        if (slot := self._find(vertex)) < 0:
            raise KeyError(vertex)
        return slot

    def _edge_slot(self, tail: int, head: int) -> int:
        if (slot := self._find_edge(tail, head)) < 0:
            raise KeyError((tail, head))
        return slot


def _fault_in(ids: Array, tails: Array, heads: Array, weights: Array, real: Array) -> str | None:
    """Why `Pools.fill` may not be given these, or None."""
    by_edge = [(tails, np.int32), (heads, np.int32), (weights, np.int64), (real, np.int32)]
    if not (is_column(ids, (np.int64,)) and all(is_column(it, (kind,), len(tails)) for it, kind in by_edge)):
        return "its arrays have the wrong type or length"
    if not (are_below(tails, len(ids)) and are_below(heads, len(ids))):
        return "an edge leads to no vertex"
    if not all(np.diff(np.sort(keys)).all() for keys in (ids, tails.astype(np.int64) << 32 | heads)):
        return "a vertex or an edge is listed twice"
    return None


def _checked_id(vertex: Any) -> int:
    try:
        key = index(vertex)
    except TypeError:
        advice = "number the vertices, or use Graph.from_edges, which takes any labels"
        raise WrongTypeError(f"a HashGraph's ids are integers, not {vertex!r}; {advice}") from None
    if not -(2**63) <= key < 2**63:
        raise InputError(f"id {key} does not fit in 64 bits")
    return key


def _checked_weight(weight: Any) -> float:
    if isinstance(weight, int | Integral):
        if -(2**63) <= int(weight) < 2**63:
            return int(weight)
        raise InputError(f"weight {weight} does not fit in 64 bits")
    if not isinstance(weight, float | Number):
        raise WrongTypeError(f"a weight must be a number, not {type(weight).__name__}")
    value = float(str(weight) if isinstance(weight, np.float32) else weight)  # type: ignore[arg-type]
    if not math.isfinite(value):
        raise InputError(f"weight {weight} is not a finite number")
    return value


def _values(bits: Array, real: Array) -> Array:
    if not real.any():
        return bits
    whole = bits[real == 0]
    kind = float if -(10**9) < whole.min(initial=0) <= whole.max(initial=0) < 10**9 else object
    values = np.empty(len(bits), kind)  # as objects, long integers keep their digits
    values[real == 0], values[real != 0] = whole, bits[real != 0].view(np.float64)
    return values
