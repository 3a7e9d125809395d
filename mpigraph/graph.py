"""The immutable graph that every algorithm takes."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mpigraph.core.arguments import UNSAID_TRUE, seed_or_random, takes_weights, yes_or_no
from mpigraph.core.assemble import DEFAULT_RULE, assemble, assemble_values, caveat_for_strengths
from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import NO_EXTRAS, Extras, GraphArrays, is_series
from mpigraph.core.parts.pieces import components_of, on_vertices, without_edges, without_rows
from mpigraph.core.rows import ListedRows, closing, listed_rows, marked_rows, on_rows, open_edges
from mpigraph.core.weights import fewest_decimals, real_weights, without_infinities
from mpigraph.errors import (
    InputError,
    WrongTypeError,
    check_pickle,
    check_pickle_version,
    tell_caller,
    warn_caller,
    with_keywords,
)

PICKLE_VERSION = 4
_MOST_RADII = 12  # that a square array may be taken for
_WAYS = {
    "to_graph": "its to_graph()",
    "adj": "Graph.from_networkx",
    "tocsr": "Graph.from_scipy",
    "vs": "Graph.from_igraph",
}


class Graph:
    """A graph with labelled vertices, optional weights, and no loops or repeated edges.

    Make one with `mpigraph.read` or a `from_` method. It never changes, and it is a container of its labels.
    Results come in the order of `labels`.

    Examples:
        >>> graph = mpigraph.Graph.from_edges([(30, 10), (10, 20)])
        >>> graph.labels.tolist(), graph.edges.tolist(), graph.index(30)
        ([10, 20, 30], [[10, 20], [30, 10]], 2)
    """

    def __init__(
        self,
        labels: Any = None,
        csr: Any = None,
        *,
        directed: bool = True,
        root: int | None = None,
        extras: Any = None,
    ) -> None:
        # Internal, but pickles of version 1 call it.
        if not isinstance(csr, Csr):
            raise WrongTypeError(f"use {_way_to_graph(labels) or 'Graph.from_edges'} to make a graph")
        if extras is None:  # which only such a pickle leaves out
            check_pickle(GraphArrays(labels, csr, directed, root).fault())
        for array in (labels, csr.offsets, csr.heads, csr.weights, extras and extras.coordinates):
            if array is not None:
                array.flags.writeable = False
        self._arrays = GraphArrays(labels, csr, directed, root, extras or NO_EXTRAS)

    @classmethod
    def from_edges(
        cls,
        edges: Any,
        weights: Any = None,
        *,
        directed: bool = UNSAID_TRUE,
        vertices: Any = (),
        duplicates: str = DEFAULT_RULE,
        columns: tuple[Any, Any] | None = None,
    ) -> "Graph":
        """A graph from a list or a table of edges. Loops are dropped.

        Args:
            edges: Pairs of labels, triples with a weight, an array with a row for each edge, a data frame, or
                a tuple of two columns.
            weights: A weight for each edge, or the name of a data frame's column.
            directed: False makes each edge go both ways. By default a frame's column `Type` decides.
            vertices: Further labels, which may have no edge.
            duplicates: The weight of a repeated edge: `"min"`, `"max"`, `"mean"`, `"first"`, `"last"`,
                `"sum"` or `"count"`.
            columns: The columns of the tails and the heads. By default a data frame is judged as a file is.

        Examples:
            >>> mpigraph.Graph.from_edges([("a", "b"), ("b", "c")], [0.5, 2], directed=False)
            <Graph: 3 vertices, 2 edges, undirected, weighted>
        """
        from mpigraph.columns.outcome import direction_doubts, suspicions
        from mpigraph.interchange.pairs import edges_from_pairs

        asked = None if directed is UNSAID_TRUE else yes_or_no("directed", directed)
        if duplicates == "count" and weights is not None:
            raise InputError('duplicates="count" makes the weights, so none can be given; see "sum"')
        listed = edges_from_pairs(edges, weights, vertices, columns, asked)
        said = listed.directed if asked is None else asked
        graph = cls._assembled(listed, said is not False, duplicates)
        if listed.reading and len(listed.tails):
            warnings = suspicions(graph._arrays, listed.tails, listed.heads, listed.reading)
            for warning in warnings + (direction_doubts(graph._arrays) if said is None else []):
                warn_caller(with_keywords(f"the data frame: {warning}"))
        return graph

    @classmethod
    def from_numpy(
        cls, matrix: Any, *, directed: bool = True, weighted: bool = True, labels: Any = None
    ) -> "Graph":
        """A graph from a dense adjacency matrix.

        Args:
            matrix: A square array. The cell in row i and column j is the weight of an edge from i to j. Zero,
                infinity and NaN are no edge.
            directed: If False, either triangle will do, and the lighter of two opposite cells is kept.
            weighted: False gives a graph without weights.
            labels: The names of the rows, in their order. By default they count from 0.

        Examples:
            >>> mpigraph.Graph.from_numpy([[0, 7], [7, 0]], directed=False, labels=["a", "b"])
            <Graph: 2 vertices, 1 edge, undirected, weighted>
        """
        from mpigraph.interchange.matrices import edges_from_dense

        directed, weighted = yes_or_no("directed", directed), yes_or_no("weighted", weighted)
        edges = edges_from_dense(matrix, labels, directed)
        edges = edges if weighted else edges._replace(weights=None)
        return cls._assembled(edges, directed, DEFAULT_RULE, has_rows=False)

    @classmethod
    def from_scipy(
        cls, matrix: Any, *, directed: bool = True, weighted: bool = True, labels: Any = None
    ) -> "Graph":
        """A graph from a sparse adjacency matrix.

        The other arguments are those of `from_numpy`.

        Args:
            matrix: A square sparse array. Each stored entry is an edge, a stored zero too, with a warning.

        Examples:
            >>> from scipy.sparse import csr_array
            >>> mpigraph.Graph.from_scipy(csr_array([[0, 7], [0, 0]])).edges
            array([[0, 1]])
        """
        from mpigraph.interchange.matrices import edges_from_matrix, stored_zeros_warning

        directed, weighted = yes_or_no("directed", directed), yes_or_no("weighted", weighted)
        edges = edges_from_matrix(matrix, labels)
        if warning := stored_zeros_warning(edges, "matrix.eliminate_zeros() removes them"):
            warn_caller(warning)
        if not weighted or edges.weights.dtype == bool:
            edges = edges._replace(weights=None)
        arcs = cls._assembled(edges, directed or edges.weights is not None, "sum", has_rows=False)
        if directed or edges.weights is None:
            return arcs
        csr = arcs._arrays.csr  # repeats have been added up, as in SciPy, but opposite entries are not
        built = assemble(len(arcs), csr.tails(), csr.heads, csr.weights, csr.decimals, directed=False)
        caveat = arcs._arrays.extras.caveat_for_strengths or caveat_for_strengths(built, DEFAULT_RULE, 0)
        return cls(
            arcs.labels,
            fewest_decimals(built.csr),
            directed=False,
            extras=Extras(caveat_for_strengths=caveat),
        )

    @classmethod
    def from_networkx(cls, graph: Any, *, weight: Any = "weight", duplicates: str = DEFAULT_RULE) -> "Graph":
        """A copy of a NetworkX graph. If all its nodes have an `x` and a `y`, as OSMnx's do, they are kept.

        Args:
            graph: A NetworkX graph of any kind.
            weight: The edge attribute with the weights, or None. If only some edges have it, the others weigh
                1.
            duplicates: The weight of a repeated edge: `"min"`, `"max"`, `"mean"`, `"first"`, `"last"`,
                `"sum"` or `"count"`.

        Examples:
            >>> import networkx
            >>> mpigraph.Graph.from_networkx(networkx.grid_2d_graph(2, 2)).labels.tolist()
            [(0, 0), (0, 1), (1, 0), (1, 1)]
        """
        from mpigraph.interchange.networks import edges_from_networkx

        edges, extras = edges_from_networkx(graph, weight)
        return cls._assembled(edges, bool(graph.is_directed()), duplicates, extras)

    @classmethod
    def from_igraph(
        cls, graph: Any, *, weight: str | None = "weight", duplicates: str = DEFAULT_RULE
    ) -> "Graph":
        """A copy of an igraph graph, in its order of vertices.

        The other arguments are those of `from_networkx`.

        Args:
            graph: An `igraph.Graph`. The labels are its attribute `name`, or else the indices.

        Examples:
            >>> import igraph
            >>> network = igraph.Graph.TupleList([("b", "a", 2)], weights=True)
            >>> mpigraph.Graph.from_igraph(network).labels.tolist()
            ['b', 'a']
        """
        from mpigraph.interchange.networks import edges_from_igraph

        edges = edges_from_igraph(graph, weight)
        return cls._assembled(edges, bool(graph.is_directed()), duplicates)

    @classmethod
    def from_lines(
        cls,
        lines: Any,
        weights: Any = None,
        *,
        oneway: Any = None,
        tolerance: float = 0,
        join: str = "points",
    ) -> "Graph":
        """A street network, with a vertex at the ends of each line, and wherever lines share a point.

        Args:
            lines: A GeoDataFrame, a GeoSeries or a list of Shapely lines.
            weights: A column's name or an array. By default an edge weighs its length in metres.
            oneway: A column's name or an array that marks the one-way streets, or True for all. Without it
                the graph is undirected.
            tolerance: An end within this many metres of another end, or of a line, is joined to it.
            join: `"ends"` joins lines only at their ends, and `"crossings"` also where they merely cross.

        Examples:
            >>> from shapely import LineString
            >>> lines = [LineString([(0, 0), (3, 4)]), LineString([(3, 4), (3, 6)])]
            >>> street = mpigraph.Graph.from_lines(lines)
            >>> street.edges.tolist(), street.weights.tolist()
            ([[0, 1], [1, 2]], [5, 2])
        """
        from mpigraph.columns.street_tags import has_ways
        from mpigraph.interchange.geometry.geoframes import edges_from_lines
        from mpigraph.interchange.geometry.junctions import Joining, component_remarks

        edges, given, network = edges_from_lines(lines, weights, oneway, joining := Joining(join, tolerance))
        extras = Extras(
            coordinates=network.coordinates,
            crs=given.ground.wkt,
            is_of_lines=True,
            polylines=network.lines.polylines,
        )
        graph = cls._assembled(edges, oneway is not None, "min", extras)
        has_bridges = has_ways(list(getattr(lines, "columns", ())))
        for remark in component_remarks(graph._arrays.csr, given, joining, has_bridges):
            tell_caller(remark)
        return graph

    @classmethod
    def _assembled(
        cls, edges: Any, directed: bool, duplicates: str, extras: Extras = NO_EXTRAS, has_rows: bool = True
    ) -> "Graph":
        tails, heads, values, entries, infinite = edges.tails, edges.heads, edges.weights, edges.entries, 0
        if values is not None and duplicates != "count":
            values, is_infinite = without_infinities(values)
            is_infinite &= tails != heads
            entries, infinite = closing(entries, is_infinite), int(is_infinite.sum())
        kept = open_edges(entries)
        open_values = None if values is None else values[kept]
        built = assemble_values(
            len(edges.labels), tails[kept], heads[kept], open_values, directed, duplicates
        )
        rows = (
            listed_rows(built.csr, directed, (tails, heads), values, duplicates, entries)
            if has_rows
            else None
        )
        extras = extras._replace(
            rows=rows, caveat_for_strengths=caveat_for_strengths(built, duplicates, infinite)
        )
        return cls(edges.labels, built.csr, directed=directed, extras=extras)

    def to_igraph(self, *, weight: str | None = "weight") -> Any:
        """A new `igraph.Graph` in the order of `labels` and `edges`, with the labels as `name`.

        Args:
            weight: The name for the edge attribute with the weights, or None to leave them out.

        Examples:
            >>> mpigraph.Graph.from_edges([("a", "b")], [3]).to_igraph().es["weight"]
            [3]
        """
        import igraph

        if not isinstance(weight, str | None):
            raise WrongTypeError("weight must be the name to give the edge attribute, or None")
        network = igraph.Graph(
            self.num_vertices, np.column_stack(self._arrays.edge_list()[:2]).tolist(), self.directed
        )
        network.vs["name"] = self.labels.tolist()
        if weight is not None and (weights := self.weights) is not None:
            network.es[weight] = weights.tolist()
        return network

    def to_scipy(self) -> Any:
        """A new `csr_array` in the order of `labels`. It holds the weights, or else ones.

        Examples:
            >>> mpigraph.Graph.from_edges([(5, 9)], [3]).to_scipy().toarray().tolist()
            [[0, 3], [0, 0]]
        """
        from scipy.sparse import csr_array

        csr = self._arrays.csr
        values = (
            np.ones(len(csr.heads), np.int64)
            if csr.weights is None
            else real_weights(csr.weights, csr.decimals)
        )
        index = np.int32 if len(csr.heads) < 2**31 else np.int64  # much of SciPy takes only 32 bits
        arrays = values.copy(), csr.heads.astype(index), csr.offsets.astype(index)
        return csr_array(arrays, shape=(csr.num_vertices, csr.num_vertices))

    def to_networkx(self, *, weight: Any = "weight") -> Any:
        """A new `networkx.Graph` or `DiGraph`.

        Args:
            weight: The name for the edge attribute with the weights, or None to leave them out.

        Examples:
            >>> list(mpigraph.Graph.from_edges([("a", "b")], [3]).to_networkx().edges(data=True))
            [('a', 'b', {'weight': 3})]
        """
        import networkx

        if not isinstance(weight, Hashable):
            raise WrongTypeError("weight must be the name to give the edge attribute, or None")
        network = networkx.DiGraph() if self.directed else networkx.Graph()
        network.add_nodes_from((label, {}) for label in self.labels.tolist())
        tails, heads = self.edges.T.tolist()
        if weight is None or (weights := self.weights) is None:
            network.add_edges_from(zip(tails, heads, strict=True))
        else:
            network.add_weighted_edges_from(zip(tails, heads, weights.tolist(), strict=True), weight)
        return network

    @property
    def labels(self) -> Array:
        """The vertices' labels, as a read-only array."""
        return self._arrays.labels

    @property
    def directed(self) -> bool:
        """Whether an edge leads only from its first end to its second."""
        return self._arrays.directed

    @property
    def weighted(self) -> bool:
        """Whether the edges have weights."""
        return self._arrays.weighted

    @property
    def root(self) -> Hashable | None:
        """The label of the source for shortest paths, if the file named one."""
        return None if self._arrays.root is None else self.labels.item(self._arrays.root)

    @property
    def num_vertices(self) -> int:
        """The number of vertices, with those that have no edge."""
        return self._arrays.num_vertices

    @property
    def num_edges(self) -> int:
        """The number of edges. An undirected one counts once."""
        return self._arrays.num_edges

    @property
    def edges(self) -> Array:
        """A row of two labels for each edge, in the order of `labels`; an undirected edge stands once."""
        tails, heads, _ = self._arrays.edge_list()
        return self.labels[np.column_stack([tails, heads])]

    @property
    def weights(self) -> Array | None:
        """The weights in the order of `edges`, or None."""
        weights = self._arrays.csr.weights if self.directed else self._arrays.edge_list()[2]
        return None if weights is None else real_weights(weights, self._arrays.csr.decimals)

    @property
    def coordinates(self) -> Array | None:
        """For a graph of lines, x and y of each junction in the lines' coordinate system; or else None."""
        return self._arrays.extras.coordinates

    @property
    def geometry(self) -> Array | None:
        """A Shapely line for each of `edges`, from its first end on; or None without `coordinates`."""
        if self.coordinates is None:
            return None
        from mpigraph.interchange.geometry.attaching import edge_shapes

        return edge_shapes(self._arrays)

    def snap(self, points: Any) -> Array:
        """The label of the junction that is nearest to each point, for a graph of lines.

        Args:
            points: A GeoDataFrame in any coordinate system. Shapely shapes, or rows of x and y, must be in
                that of the lines. A building, or any other shape, stands at its centroid.

        Examples:
            >>> from shapely import LineString
            >>> mpigraph.Graph.from_lines([LineString([(0, 0), (9, 0)])]).snap([(8, 1), (2, 2)]).tolist()
            [1, 0]
        """
        from mpigraph.interchange.geometry.attaching import point_warnings, snapped

        vertices, offsets = snapped(self._arrays, self._points(points))
        for warning in point_warnings(self._arrays, vertices, offsets):
            warn_caller(with_keywords(warning))
        labels: Array = self.labels[vertices]
        return labels

    def attach(self, points: Any) -> "Attached":
        """A new graph with a vertex for each point, at the nearest spot on a street.

        The old vertices keep their labels and their distances. Points at one spot share a vertex.

        Args:
            points: As for `snap`.

        Examples:
            >>> from shapely import LineString
            >>> doors = mpigraph.Graph.from_lines([LineString([(0, 0), (90, 0)])]).attach([(30, 4), (50, -2)])
            >>> mpigraph.pair_distances(doors.graph, doors.labels[:1], doors.labels[1:], weighted=True)
            array([20.])
        """
        from mpigraph.interchange.geometry.attaching import attached, point_warnings

        arrays, vertices, offsets = attached(self._arrays, self._points(points))
        for warning in point_warnings(arrays, vertices, offsets):
            warn_caller(with_keywords(warning))
        return Attached(graph_of(arrays), arrays.labels[vertices], offsets)

    def _points(self, given: Any) -> Array:
        from mpigraph.interchange.geometry.geoframes import points_given

        if self.coordinates is None:
            raise InputError("this graph has no coordinates; use Graph.from_lines, or read a file of lines")
        return points_given(given, self._arrays.extras.crs)

    def index(self, label: Hashable) -> int:
        """The position of a vertex in `labels`. Raises `InputError` if there is none.

        Args:
            label: The vertex.

        Examples:
            >>> mpigraph.Graph.from_edges([("b", "a")]).index("b")
            1
        """
        return self._arrays.index(label)

    def neighbors(self, label: Hashable) -> list[Hashable]:
        """The labels that a vertex has an edge to, in the order of `labels`.

        Args:
            label: The vertex.

        Examples:
            >>> mpigraph.Graph.from_edges([("b", "a"), ("c", "b")]).neighbors("b")
            ['a']
        """
        csr, vertex = self._arrays.csr, self.index(label)
        return list(self.labels[csr.heads[csr.offsets[vertex] : csr.offsets[vertex + 1]]].tolist())

    def degrees(self, direction: str = "both", *, weighted: bool = False) -> Array:
        """The number of edges at each vertex, in the order of `labels`.

        Args:
            direction: In a directed graph, `"in"` or `"out"` counts only those arcs.
            weighted: Add up the edges' weights, as doubles, in place of counting them.

        Examples:
            >>> graph = mpigraph.Graph.from_edges([("a", "b", 2), ("a", "c", 0.5), ("c", "a", 1)])
            >>> graph.degrees().tolist(), graph.degrees("out", weighted=True).tolist()
            ([3, 1, 2], [2.5, 0.0, 1.0])
        """
        return self._arrays.degrees(direction, takes_weights(weighted, self))

    def rewired(self, *, seed: int | None = None) -> "Graph":
        """A random graph in which each vertex has the same degrees. All such graphs are equally likely.

        Weights stay on their edges. The new graph has no rows or coordinates.

        Args:
            seed: The same seed gives the same graph, which is the first run of `compare_with_random`.

        Examples:
            >>> graph = mpigraph.Graph.from_edges([(1, 2), (2, 3), (3, 4), (4, 5)], directed=False)
            >>> graph.rewired(seed=1).degrees().tolist()
            [1, 2, 2, 2, 1]
        """
        from mpigraph.core.random.rewiring import rewired, steps_to_mix

        csr, directed = self._arrays.csr, self.directed
        csr = rewired(csr, directed, steps_to_mix(csr, directed), seed_or_random(seed))
        return graph_of(GraphArrays(self.labels, csr, directed, self._arrays.root))

    def largest_component(self, strong: bool = False) -> "Graph":
        """A new graph on the largest component.

        Args:
            strong: Join two vertices only if each has a path to the other. By default direction is ignored.

        Examples:
            >>> mpigraph.Graph.from_edges([(1, 2), (2, 3), (8, 9)]).largest_component().labels.tolist()
            [1, 2, 3]
        """
        is_kept = components_of(self._arrays, yes_or_no("strong", strong)) == 0
        return graph_of(on_vertices(self._arrays, is_kept))

    def subgraph(self, labels: Iterable[Hashable]) -> "Graph":
        """A new graph on some of the vertices, with all the edges among them.

        Args:
            labels: The vertices to keep. They stay in the graph's order.

        Examples:
            >>> mpigraph.Graph.from_edges([(1, 2), (2, 3), (3, 1)]).subgraph([3, 1]).edges.tolist()
            [[3, 1]]
        """
        return graph_of(on_vertices(self._arrays, self._arrays.marks(self._arrays.indices(labels))))

    def without(self, vertices: Iterable[Hashable] = (), edges: Any = (), *, rows: Any = ()) -> "Graph":
        """A new graph without some vertices, edges and rows.

        Args:
            vertices: The labels to remove, with their edges.
            edges: The pairs of labels to remove as edges.
            rows: The rows of the input to close, as positions from 0 or as a mask. Their ends stay, and so
                does any parallel row.

        Examples:
            >>> path = mpigraph.Graph.from_edges([(1, 2), (2, 3), (3, 4)])
            >>> path.without([4], edges=[(1, 2)]).edges.tolist()
            [[2, 3]]
        """
        arrays = self._arrays
        is_gone = arrays.marks(arrays.indices(vertices))
        if len((ends := arrays.ends_of(edges))[0]):
            arrays = without_edges(arrays, *ends)
        if np.size(rows):
            arrays = without_rows(arrays, marked_rows(rows, self._rows(), self.num_edges))
        return graph_of(on_vertices(arrays, ~is_gone) if is_gone.any() else arrays)

    def by_label(self, values: Any) -> dict[Hashable, Any]:
        """A dict from each label to its value.

        Args:
            values: A result in the order of `labels`. With a row for each radius, each label gets a list.
                A pandas Series goes by its index.

        Examples:
            >>> path = mpigraph.Graph.from_edges([("a", "b"), ("b", "c")])
            >>> path.by_label(mpigraph.betweenness(path))
            {'a': 0.0, 'b': 1.0, 'c': 0.0}
        """
        if is_series(values) and (places := self._arrays.places_by_index(values)) is not None:
            in_order = np.argsort(places, kind="stable")
            return dict(
                zip(self.labels[places[in_order]].tolist(), values.iloc[in_order].tolist(), strict=True)
            )
        if isinstance(values, np.ndarray) and values.ndim == 2 and values.shape[1] == len(self):
            if len(values) != len(self):
                values = values.T
            elif len(values) <= _MOST_RADII:
                warn_caller(
                    "each label gets a row of this square array; if its rows are radii, pass values.T"
                )
        if (
            isinstance(values, str | Mapping)
            or not isinstance(values, Collection)
            or len(values) != len(self)
        ):
            advice = "for edge scores, zip them with graph.edges, or see by_row"
            raise InputError(f"values must have one item for each of the {len(self):,} vertices; {advice}")
        items = values.tolist() if hasattr(values, "tolist") else values
        return dict(zip(self.labels.tolist(), items, strict=True))

    def by_row(self, values: Any) -> Array:
        """A value for each row that the graph was made from, in the order of those rows.

        Of parallel rows the lightest takes the value, and equally light ones share it. A loop gets 0, a
        row that became two arcs gets their sum, and a line that was split gets the mean of its pieces by
        length. A table must have been read with `rows=True`.

        Args:
            values: A result in the order of `edges`.

        Examples:
            >>> rows = [("b", "c", 1), ("a", "b", 1), ("a", "b", 9)]
            >>> graph = mpigraph.Graph.from_edges(rows)
            >>> graph.by_row(mpigraph.edge_betweenness(graph, weighted=True)).tolist()
            [2.0, 2.0, 0.0]
        """
        rows, by_edge = self._rows(), np.asarray(values)
        if by_edge.shape[-1:] != (self.num_edges,) or by_edge.dtype.kind not in "biuf":
            advice = "as edge_betweenness gives; for scores of vertices, see by_label"
            raise InputError(f"values must have a number for each of the {self.num_edges:,} edges, {advice}")
        return on_rows(rows, self._arrays.csr, self.directed, by_edge)

    def _rows(self) -> ListedRows:
        if (rows := self._arrays.extras.rows) is None:
            raise InputError(
                "this graph knows of no rows; read a file with rows=True, or use Graph.from_edges"
            )
        return rows

    def __len__(self) -> int:
        return self.num_vertices

    def __bool__(self) -> bool:
        """Also without vertices: programs write `if graph` to ask whether this rank has one."""
        return True

    def __contains__(self, label: object) -> bool:
        try:
            self.index(label)
        except InputError:
            return False
        return True

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.labels.tolist())

    def __repr__(self) -> str:
        return f"<Graph: {self._arrays.description()}>"

    def __reduce__(self) -> tuple[Any, ...]:
        csr = self._arrays.csr
        parts = (
            self.labels,
            csr.offsets,
            csr.heads,
            csr.weights,
            csr.decimals,
            self.directed,
            self._arrays.root,
            self._arrays.extras.as_plain_data(),
        )
        return _unpickled, (type(self), PICKLE_VERSION, *parts)


@dataclass(frozen=True, eq=False)
class Attached:
    """What `Graph.attach` returns.

    Attributes:
        graph: The new graph.
        labels: For each point, its vertex in the new graph.
        offsets: For each point, how far it is from that vertex, in metres.

    Examples:
        >>> from shapely import LineString
        >>> doors = mpigraph.Graph.from_lines([LineString([(0, 0), (90, 0)])]).attach([(30, 4), (95, 0)])
        >>> doors.labels.tolist(), doors.offsets.tolist()
        ([2, 1], [4.0, 5.0])
    """

    graph: Graph
    labels: Array
    offsets: Array


def _way_to_graph(thing: object) -> str | None:
    if isinstance(thing, np.ndarray) and thing.ndim == 2 and thing.shape[0] == thing.shape[1]:
        return "Graph.from_numpy"
    if isinstance(thing, str):
        return "mpigraph.read"
    return next((way for sign, way in _WAYS.items() if hasattr(thing, sign)), None)


def _unpickled(cls: type[Graph], version: int, *parts: Any) -> Graph:
    """Pickles name this function. Those of version 1 call the constructor, with a `core.csr.Csr`."""
    check_pickle_version(version, PICKLE_VERSION)
    labels, offsets, heads, weights, decimals, directed, root = parts[:7]
    extras = Extras.of_plain_data(parts[7]) if version >= 3 else NO_EXTRAS
    csr = Csr(offsets, heads, weights, decimals)
    check_pickle(GraphArrays(labels, csr, directed, root, extras).fault())
    return cls(labels, csr, directed=directed, root=root, extras=extras)


def graph_of(arrays: GraphArrays) -> Graph:
    return Graph(arrays.labels, arrays.csr, directed=arrays.directed, root=arrays.root, extras=arrays.extras)


def arrays_of(graph: object) -> GraphArrays:
    """The way to a graph's insides. Refuses anything but a `Graph`, and names the way to one."""
    if not isinstance(graph, Graph):
        hint = f"; use {way}" if (way := _way_to_graph(graph)) else ""
        library, name = type(graph).__module__.partition(".")[0], type(graph).__name__
        kind = name if library == "builtins" else f"{library}.{name}"
        raise InputError(f"graph must be an mpigraph.Graph, not {kind}{hint}")
    return graph._arrays
