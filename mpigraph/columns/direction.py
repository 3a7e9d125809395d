"""Columns and attributes that give each edge a direction of its own."""

from typing import NamedTuple

import numpy as np

from mpigraph.columns.names import plain
from mpigraph.columns.table import Table, is_missing
from mpigraph.core.csr import Array
from mpigraph.errors import InputError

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
# With the words of OpenStreetMap and of Esri. "T" and "F" are refused: they may mean "to" and "from".
_SENSES = dict.fromkeys([*_YES - {"t"}, "ft"], 1) | dict.fromkeys(["-1", "-1.0", "reverse", "tf"], -1)
_SENSES |= dict.fromkeys([*_NO - {"f"}, "", "b", "both", "reversible", "alternating"], 0)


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


def senses(cells: list[str]) -> Array:
    """For a column of one-way marks: 1 for the way that a line is drawn, -1 against it, and 0 for both."""
    words = [cell.strip().lower() for cell in cells]
    if unknown := sorted(set(words) - set(_SENSES)):
        kinds = "1, true or yes for one way, -1 for the reverse, and 0, false, no or nothing for both ways"
        raise InputError(
            f"the one-way column has the value {cells[words.index(unknown[0])]!r}; it takes {kinds}"
        )
    return np.array([_SENSES[word] for word in words], np.int8)


def mixed_note(marked: Array) -> str:
    return f"the graph is mixed, so each undirected edge ({marked.sum():,}) is two arcs"
