"""All that a `Graph` holds. `graph.arrays_of` is the package's one way to it."""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.rows import Entries, ListedRows, Polylines
from mpigraph.errors import InputError, warn_caller

_FEW_LABELS = 20  # are looked up sooner one by one than as an array


class Extras(NamedTuple):
    """What a graph remembers of its input. No kernel reads it."""

    rows: ListedRows | None = None
    coordinates: Array | None = None  # x and y by vertex
    crs: str | None = None  # of those, as well-known text
    zones: Array | None = None  # the vertices that its file bars paths from passing through
    caveat_for_strengths: str | None = None  # a warning for any job that inverts the weights
    is_of_lines: bool = False
    polylines: Polylines | None = None  # of a graph of lines; its rows say which edge has which

    def as_plain_data(self) -> tuple[Any, ...]:
        """For a pickle, which should name none of these classes."""
        rows = self.rows and (*self.rows[:-1], self.rows.entries and tuple(self.rows.entries))
        return rows, *self[1:-1], self.polylines and tuple(self.polylines)

    @classmethod
    def of_plain_data(cls, data: tuple[Any, ...]) -> "Extras":
        extras = cls(*data)
        if rows := data[0]:
            ends, weights, rule, entries = rows
            rule = {True: "sum", False: "min"}.get(rule, rule)  # version 3 says only whether repeats add up
            extras = extras._replace(rows=ListedRows(ends, weights, rule, entries and Entries(*entries)))
        return extras._replace(polylines=extras.polylines and Polylines(*extras.polylines))


NO_EXTRAS = Extras()
_LABELS_SHOWN = 8


def is_series(thing: Any) -> bool:
    return hasattr(thing, "iloc") and thing.ndim == 1


def unknown_labels(labels: list[Any]) -> str:
    """The message for labels that the graph lacks, some of which may repeat."""
    first, *others = dict.fromkeys(map(repr, labels))
    if not others:
        return f"the graph has no vertex {first}"
    more = ", ..." * (len(others) >= _LABELS_SHOWN)
    shown = ", ".join(others[: _LABELS_SHOWN - 1])
    return f"the graph has no vertex {first}, nor {shown}{more}: {len(others) + 1:,} labels are unknown"


@dataclass(frozen=True, eq=False)
class GraphArrays:
    """Kernels trust these arrays. A vertex is its index, which is its place in `labels`."""

    labels: Array  # int64, or any hashable objects
    csr: Csr
    directed: bool
    root: int | None = None
    extras: Extras = NO_EXTRAS

    @property
    def num_vertices(self) -> int:
        return len(self.labels)

    @property
    def num_edges(self) -> int:
        return len(self.csr.heads) // (1 if self.directed else 2)

    @property
    def weighted(self) -> bool:
        return self.csr.weights is not None

    @property
    def has_streets(self) -> bool:
        """Whether its edges are lines on a map, and not those of a mere drawing."""
        return self.extras.is_of_lines or self.extras.crs is not None

    @cached_property
    def has_sorted_labels(self) -> bool:
        return bool((self.labels[:-1] < self.labels[1:]).all())

    @cached_property
    def index_by_label(self) -> dict[Hashable, int]:
        return {label: place for place, label in enumerate(self.labels.tolist())}

    def place_of(self, label: Hashable) -> int:
        """-1 if the graph has no such vertex."""
        try:
            if self.labels.dtype == object or not self.has_sorted_labels:
                return self.index_by_label[label]
            place = int(self.labels.searchsorted(np.int64(label)))  # type: ignore[arg-type]
            return place if self.labels.item(place) == label else -1
        except (LookupError, TypeError, ValueError, OverflowError):
            return -1

    def index(self, label: Hashable) -> int:
        if (place := self.place_of(label)) < 0:
            raise InputError(unknown_labels([label]))
        return place

    def indices(self, labels: Iterable[Hashable]) -> Array:
        if isinstance(labels, str | bytes) or not isinstance(labels, Iterable):
            raise InputError(f"expected a list of labels, such as [{labels!r}]")
        if isinstance(labels, range):
            labels = np.arange(labels.start, labels.stop, labels.step)
        if type(labels) is np.ndarray and labels.dtype.kind == "i" and labels.ndim == 1:
            if (places := self.places_of(labels)).min(initial=0) >= 0:
                return places
        listed = labels.tolist() if isinstance(labels, np.ndarray) else list(labels)
        if isinstance(labels, np.ndarray) and hasattr(labels, "mask"):  # masked items are None by now
            is_mask = labels.dtype == bool
            listed = [bool(it) for it in listed] if is_mask else [it for it in listed if it is not None]
        if listed and all(isinstance(label, bool | np.bool_) for label in listed):
            if not any(isinstance(label, bool) for label in self.labels.tolist()):
                return self._marked(labels, np.array(listed))
        if isinstance(labels, Mapping) and any(isinstance(value, Real) for value in labels.values()):
            warn_caller("only this mapping's keys are used; for its values, see source_weights=")
        places = self.places_of(listed)
        if (places < 0).any():
            raise InputError(unknown_labels([listed[it] for it in np.flatnonzero(places < 0)]))
        return places

    def places_of(self, labels: Any) -> Array:
        """As `indices`, for a list or an array, but with -1 for a label that the graph lacks."""
        if type(labels) is list and len(labels) > _FEW_LABELS and set(map(type, labels)) == {int}:
            with suppress(OverflowError):
                labels = np.array(labels, np.int64)
        is_whole = isinstance(labels, np.ndarray) and labels.dtype.kind == "i"
        if is_whole and self.labels.dtype != object and self.has_sorted_labels and self.num_vertices:
            places = np.searchsorted(self.labels[:-1], labels)
            return np.where(self.labels[places] == labels, places, -1)
        listed = labels.tolist() if isinstance(labels, np.ndarray) else labels
        return np.array([self.place_of(label) for label in listed], np.int64)

    def places_by_index(self, series: Any) -> Array | None:
        """The vertices of a pandas Series. None if its index only counts its rows, one for each vertex."""
        index = list(series.index)
        if index == list(range(self.num_vertices)) and (self.places_of(index) < 0).any():
            return None
        return self.indices(index)

    def marks(self, vertices: Array) -> Array:
        is_listed = np.zeros(self.num_vertices, bool)
        is_listed[vertices] = True
        return is_listed

    def ends_of(self, pairs: Any) -> tuple[Array, Array]:
        """For pairs of labels."""
        if isinstance(pairs, np.ndarray) and pairs.shape[1:] == (2,):
            return self.indices(pairs[:, 0]), self.indices(pairs[:, 1])
        try:
            listed = [() if isinstance(pair, str | bytes) else tuple(pair) for pair in pairs]
        except TypeError:
            listed = [()]
        if any(len(pair) != 2 for pair in listed):
            raise InputError("expected a list of pairs of labels, such as [(u, v)]")
        return self.indices([pair[0] for pair in listed]), self.indices([pair[1] for pair in listed])

    def _marked(self, mask: Any, marks: Array) -> Array:
        if is_series(mask) and (
            list(mask.index) != list(range(self.num_vertices)) or self.places_by_index(mask) is not None
        ):
            return self.indices(mask.index[marks].tolist())
        if len(marks) != self.num_vertices:
            counts = f"{self.num_vertices:,} vertices, not {len(marks):,}"
            raise InputError(
                f"a mask needs a True or False for each of the {counts}; or pass a list of labels"
            )
        return np.flatnonzero(marks)

    def edge_list(self) -> tuple[Array, Array, Array | None]:
        """Tails, heads and stored weights in the order of `Graph.edges`."""
        csr = self.csr
        tails = csr.tails()
        keep = slice(None) if self.directed else tails < csr.heads
        return tails[keep], csr.heads[keep], None if csr.weights is None else csr.weights[keep]

    def degrees(self, direction: str, weighted: bool) -> Array:
        if not (isinstance(direction, str) and direction in ("both", "in", "out")):
            raise InputError(f"direction must be 'both', 'in' or 'out', not {direction!r}")
        csr = self.csr
        if weighted and csr.weights is None and len(csr.heads):
            raise InputError("weighted degrees were asked for, but the graph has no weights")
        by_head = [csr.heads] if direction != "out" or not self.directed else []
        by_tail = [csr.tails()] if direction != "in" and self.directed else []
        amounts = csr.weights if weighted else None
        totals: Array = np.sum(
            [np.bincount(it, amounts, self.num_vertices) for it in by_tail + by_head], axis=0
        )
        return totals / 10.0**csr.decimals if weighted else totals

    def ends_of_rows(self) -> Array:
        """Two vertices for each row of the input, or -1 if it lists no edge."""
        assert self.extras.rows
        ends = np.column_stack(self.extras.rows.ends or (self.csr.tails(), self.csr.heads))
        return entries.outer_ends(ends) if (entries := self.extras.rows.entries) else ends

    def means_by_row(self, values: Array) -> Array:
        """From a value for each vertex: the mean of an edge's ends, and then of a row's edges by length."""
        assert self.extras.rows
        tails, heads = self.extras.rows.ends or (self.csr.tails(), self.csr.heads)
        rows, row, share, *_ = self.extras.rows.entries or Entries.one_each(len(tails))
        totals = np.bincount(row, share, rows)
        sums = np.bincount(row, share * ((values[tails] + values[heads]) / 2), rows)
        return np.asarray(sums / np.where(totals > 0, totals, 1))

    def with_weights_or_ones(self) -> "GraphArrays":
        return replace(self, csr=self.csr.with_weights_or_ones())

    def fault(self) -> str | None:
        """For arrays that come from outside: why no kernel may see them, or None."""
        from mpigraph.core.integrity import are_below, graph_fault

        if fault := graph_fault(self.csr, self.num_vertices, self.directed):
            return fault
        rows, coordinates, zones = self.extras.rows, self.extras.coordinates, self.extras.zones
        ends = rows.ends if rows and rows.ends else ()
        named = [*ends, *(np.ravel(it) for it in (zones, self.root) if it is not None)]
        if not all(are_below(vertices, self.num_vertices) for vertices in named):
            return "a row, a zone or the root names no vertex"
        if len({len(side) for side in ends}) > 1:
            return "a row has only one end"
        if coordinates is not None and coordinates.shape != (self.num_vertices, 2):
            return "it lacks an x and a y for each vertex"
        return None

    def description(self) -> str:
        vertices = f"{self.num_vertices:,} {'vertex' if self.num_vertices == 1 else 'vertices'}"
        edges = f"{self.num_edges:,} edge{'s' * (self.num_edges != 1)}"
        direction = "directed" if self.directed else "undirected"
        return f"{vertices}, {edges}, {direction}{', weighted' * self.weighted}"
