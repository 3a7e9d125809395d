"""Which edge each row of an input became, so that a result can go back on the rows.

The rows are only remembered when a graph is made. They are matched with its edges when someone asks.
"""

from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.rearrange import arcs_between
from mpigraph.core.weights import exact_weights, real_weights
from mpigraph.errors import InputError

_ROUNDING = 1e-12  # doubles that differ by this share are equally light


class Polylines(NamedTuple):
    """The courses of a graph's edges. Line i has the points `starts[i]` to `starts[i + 1]`."""

    starts: Array
    points: Array  # x and y

    def oriented(self, line: Array, ends: Array) -> Array:
        """For edges along these lines, whose `ends` have these coordinates: i or ~i, as `Entries` has it."""
        padded = np.append(self.points, [[0, 0]], axis=0)
        drawn = padded[np.column_stack([self.starts[line], self.starts[line + 1] - 1])]
        along, against = (np.linalg.norm(it - ends, axis=2).sum(axis=1) for it in (drawn, drawn[:, ::-1]))
        return np.where(against < along, ~line, line)


class Entries(NamedTuple):
    """Where rows and listed edges are not one to one: a row may list two arcs, several lines, or nothing."""

    rows: int
    row: Array  # by listed edge, rising
    share: Array  # of its score that its row gets
    is_closed: Array | None = None  # by listed edge: the graph leaves it out, but keeps its ends
    line: Array | None = None  # by listed edge: its polyline i, or ~i if it runs against that

    @classmethod
    def one_each(cls, rows: int) -> "Entries":
        return cls(rows, np.arange(rows), np.ones(rows))

    def doubled(self, is_two_way: Array) -> "Entries":
        """After each marked edge has become two arcs."""
        edges = np.repeat(np.arange(len(self.row)), 1 + is_two_way)
        arcs = self.picked(edges)
        if arcs.line is not None:
            np.invert(arcs.line, out=arcs.line, where=np.diff(edges, prepend=-1) == 0)
        return arcs

    def picked(self, edges: Array) -> "Entries":
        is_closed, line = (None if it is None else it[edges] for it in (self.is_closed, self.line))
        return Entries(self.rows, self.row[edges], self.share[edges], is_closed, line)

    def outer_ends(self, ends: Array) -> Array:
        """From the two ends of each listed edge to those of each row, which are -1 if it lists none."""
        edges = np.arange(len(self.row))
        if self.line is not None:  # without the ways back
            is_way_there = (self.line[1:] != ~self.line[:-1]) | (np.diff(self.row) > 0)
            edges = edges[np.append(True, is_way_there)[: len(edges)]]
        rows, firsts = np.unique(self.row[edges], return_index=True)
        first = last = edges[firsts]
        if self.line is not None and len(edges):
            last, is_backward = edges[np.append(firsts[1:], len(edges)) - 1], self.line[first] < 0
            first, last = np.where(is_backward, [last, first], [first, last])
        by_row = np.full((self.rows, 2), -1)
        by_row[rows] = np.column_stack([ends[first, 0], ends[last, 1]])
        return by_row


def closing(entries: Entries | None, marked: Array) -> Entries | None:
    """With these listed edges closed too."""
    if not marked.any():
        return entries
    entries = entries or Entries.one_each(len(marked))
    return entries._replace(is_closed=marked if entries.is_closed is None else marked | entries.is_closed)


def open_edges(entries: Entries | None) -> Array | slice:
    """An index into the listed edges."""
    return slice(None) if entries is None or entries.is_closed is None else ~entries.is_closed


class ListedRows(NamedTuple):
    ends: tuple[Array, Array] | None  # of the listed edges; None if those are the graph's, in their order
    weights: Array | None  # as listed, if some edge may be repeated
    rule: str  # for the weight of a repeated edge
    entries: Entries | None


def listed_rows(
    csr: Csr,
    directed: bool,
    ends: tuple[Array, Array],
    weights: Array | None,
    rule: str,
    entries: Entries | None,
) -> ListedRows:
    (tails, heads), edges = ends, len(csr.heads) // (2 - directed)
    is_as_listed = directed and np.array_equal(heads, csr.heads) and bool((tails[:-1] <= tails[1:]).all())
    kept = None if weights is None or len(tails) == edges or rule == "count" else weights.copy()
    return ListedRows(None if is_as_listed else ends, kept, str(rule), entries)


def marked_rows(given: Any, listed: ListedRows, edges: int) -> Array:
    """A mask, from a user's mask or positions."""
    count = listed.entries.rows if listed.entries else len(listed.ends[0]) if listed.ends else edges
    chosen = np.asarray(sorted(given) if isinstance(given, set | frozenset) else given)
    if chosen.dtype == bool and chosen.shape == (count,):
        return chosen
    if chosen.dtype.kind not in "iu" or not 0 <= chosen.min() <= chosen.max() < count:
        raise InputError(f"rows must be positions from 0 to {count - 1:,}, or a True or False for each row")
    return np.isin(np.arange(count), chosen)


def on_rows(listed: ListedRows, csr: Csr, directed: bool, by_edge: Array) -> Array:
    """The last axis of `by_edge` is in the order of `Graph.edges`, and becomes that of the rows."""
    edge, share = _edges_and_shares(listed, csr, directed)
    padded = np.concatenate([by_edge, np.zeros((*by_edge.shape[:-1], 1))], axis=-1)
    by_entry = np.where(share > 0, padded[..., edge], 0) * share
    if not (entries := listed.entries):
        return np.asarray(by_entry)
    by_row = np.zeros((*by_edge.shape[:-1], entries.rows))
    np.add.at(by_row.T, entries.row, (by_entry * entries.share).T)
    return by_row


def carriers(listed: ListedRows, csr: Csr, directed: bool) -> Array:
    """For each edge of the graph, the first listed edge among those that have the greatest share of it."""
    edge, share = _edges_and_shares(listed, csr, directed)
    order = np.lexsort((-share, edge))
    return order[np.searchsorted(edge[order], np.arange(len(csr.heads) // (2 - directed)))]


def _edges_and_shares(listed: ListedRows, csr: Csr, directed: bool) -> tuple[Array, Array]:
    """For each listed edge, the graph's edge and its share of that. A loop or a closed one has none."""
    if listed.ends is None:
        return np.arange(len(csr.heads)), np.ones(len(csr.heads))
    tails, heads = listed.ends if directed else (np.minimum(*listed.ends), np.maximum(*listed.ends))
    arc, is_proper = arcs_between(csr, tails, heads), tails != heads
    if listed.entries and listed.entries.is_closed is not None:
        is_proper &= ~listed.entries.is_closed
    edge = np.append(np.cumsum(directed | (csr.tails() < csr.heads)) - 1, -1)[arc]
    claim = is_proper.astype(np.float64)
    if listed.weights is not None and csr.weights is not None:
        own = real_weights(*exact_weights(listed.weights[is_proper]))
        kept = real_weights(csr.weights[arc[is_proper]], csr.decimals)
        if listed.rule in ("sum", "mean"):
            claim[is_proper] = np.where(kept == 0, 1, np.abs(own))
        else:
            rounding = _ROUNDING if csr.weights.dtype.kind == "f" else 0
            claim[is_proper] = np.abs(own - kept) <= rounding * np.abs(kept)
    claims = np.bincount(edge + 1, claim)[edge + 1]
    return edge, claim / np.where(claims > 0, claims, 1)
