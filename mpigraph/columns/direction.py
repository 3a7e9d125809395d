"""Columns and attributes that give each edge a direction of its own."""

from typing import Any, NamedTuple, TypeVar

import numpy as np

from mpigraph.columns.names import plain
from mpigraph.columns.table import Table, is_missing
from mpigraph.core.csr import Array
from mpigraph.core.rows import Entries, closing

Listed = TypeVar("Listed", bound=Any)

_YES = frozenset("1 1.0 true t yes y".split())
_NO = frozenset("0 0.0 false f no n".split())
# By a column's name: its words for an edge that goes both ways, and for one that does not.
_WORDS = {
    "directed": (_NO, _YES),
    "isdirected": (_NO, _YES),
    "undirected": (_YES, _NO),
    "isundirected": (_YES, _NO),
    "bidirectional": (_YES, _NO),
    "type": (frozenset(["undirected", "mutual"]), frozenset(["directed"])),  # Gephi's
}


class DirectionColumn(NamedTuple):
    place: int
    name: str

    @property
    def is_gephis(self) -> bool:
        """--directed overrides this one, as it does any file's word for its whole graph."""
        return plain(self.name) == "type"

    def two_way(self, cells: list[str]) -> Array:
        words = _WORDS[plain(self.name)][0]
        return np.array([cell.strip().lower() in words for cell in cells], bool)


def direction_column(table: Table, used: tuple[int | None, ...]) -> DirectionColumn | None:
    """The first column, other than those in use, whose name and cells both speak of direction."""
    for place, name in enumerate(table.names or []):
        if place not in used and plain(name) in _WORDS:
            cells = [cell for cell in table.cells(place) if not is_missing(cell)]
            if 2 * sum(is_two_way(name, cell) is not None for cell in cells) > len(cells):
                return DirectionColumn(place, name)
    return None


def is_two_way(name: str, value: str) -> bool | None:
    """None if an attribute of this name and value says nothing of direction."""
    both, one = _WORDS.get(plain(name), ((), ()))
    word = value.strip().lower()
    return True if word in both else False if word in one else None


def both_ways(
    tails: Array, heads: Array, weights: Array | None, marked: Array
) -> tuple[Array, Array, Array | None]:
    """The arcs, each marked one followed by its reverse, so that repeats keep their order."""
    rows = np.repeat(np.arange(len(tails)), 1 + marked)
    is_reverse = np.diff(rows, prepend=-1) == 0
    tails, heads = tails[rows], heads[rows]
    turned = np.where(is_reverse, heads, tails), np.where(is_reverse, tails, heads)
    return *turned, None if weights is None else weights[rows]


def with_reverses(edges: Listed, marked: Array) -> Listed:
    """For any record of listed edges: each marked one is followed by its reverse, in the same row."""
    tails, heads, weights = both_ways(edges.tails, edges.heads, edges.weights, marked)
    entries = (edges.entries or Entries.one_each(len(marked))).doubled(marked)
    doubled: Listed = edges._replace(tails=tails, heads=heads, weights=weights, entries=entries)
    return doubled


def cost_columns(table: Table, weight: int | None) -> tuple[int, int] | None:
    """pgRouting's `cost` and `reverse_cost`; or another such pair, like `cost_s`, if that has the weights."""
    words = [plain(name) for name in table.names or ()]
    pairs = [
        (place, words.index(f"reverse{word}"))
        for place, word in enumerate(words)
        if word.startswith("cost") and f"reverse{word}" in words
    ]
    if any(weight == back for _, back in pairs):  # the user has asked for that column as it stands
        return None
    return next((pair for pair in pairs if pair[0] == weight), pairs[0] if pairs else None)


def with_ways_back(edges: Listed, is_closed: Array, weights: Array | None) -> Listed:
    """Each edge as two arcs. `is_closed` and any `weights` have a value for each: there, and then back."""
    arcs = with_reverses(edges, np.ones(len(edges.tails), bool))
    entries = closing(arcs.entries, is_closed.ravel())
    found: Listed = arcs._replace(entries=entries, weights=arcs.weights if weights is None else weights)
    return found


def way_back_note(table: Table, costs: tuple[int, int]) -> str:
    return f"{table.shown(costs[1])} is the way back, and a negative cost closes a direction"


def lack_of_cost(table: Table, column: int) -> str:
    return f"{table.shown(column)} needs a number in each row; -1 closes a direction"


def mixed_note(marked: Array) -> str:
    return f"the graph is mixed, so each undirected edge ({marked.sum():,}) is two arcs"
