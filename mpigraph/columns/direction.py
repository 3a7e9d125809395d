"""Columns and attributes that give each edge a direction of its own, as the marks of one-way streets do."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from mpigraph.columns.names import plain
from mpigraph.columns.table import Table, is_missing
from mpigraph.core.csr import Array
from mpigraph.core.rows import Entries, closing
from mpigraph.errors import Guess, InputError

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
# A street's *sense*: along the way that it is drawn, against it, and so on.
ALONG, AGAINST, BOTH_WAYS, CLOSED = 1, -1, 0, 2
_SENSES = dict.fromkeys("1 1.0 true yes y ft f".split(), ALONG)
_SENSES |= dict.fromkeys("-1 -1.0 reverse tf t".split(), AGAINST)
_SENSES |= dict.fromkeys(["", *"0 0.0 false no n b both reversible alternating".split()], BOTH_WAYS)
_ROUNDABOUTS = ("roundabout", "circular")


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


def senses(
    cells: list[str], names: Sequence[Any], column: Callable[[Any], list[Any]]
) -> tuple[Array, list[str]]:
    """The sense of each row, and remarks. `column` gives the cells of any column among `names`."""
    cells = [_tag(cell, "oneway") for cell in cells]
    words = [cell.strip().lower() for cell in cells]
    if unknown := sorted((seen := set(words)) - set(_SENSES)):
        kinds = (
            "1, yes, F or FT for one way, -1, T or TF for the reverse, and 0, no, B or nothing for both ways"
        )
        raise InputError(
            f"the one-way column has the value {cells[words.index(unknown[0])]!r}; it takes {kinds}"
        )
    meanings, remarks = dict(_SENSES), list[str]()
    if seen & {"f", "t"} and "b" not in seen and "fclass" not in names:
        doubt = "F is read as one way along the line, and T as against it, as Geofabrik has them"
        remarks.append(Guess(f"{doubt}; if they mean false and true, write no and yes"))
    if "n" in seen and seen & {"ft", "tf"}:
        meanings["n"] = CLOSED
        remarks.append(f"the streets marked N ({words.count('n'):,}) are closed, as Esri has it")
    sense = np.array([meanings[word] for word in words], np.int8)
    is_circle = np.zeros(len(words), bool)
    for name in names:
        if plain(str(name)) in ("junction", "othertags"):
            is_circle |= np.array([_tag(it, "junction") in _ROUNDABOUTS for it in column(name)], bool)
    is_circle &= np.array([not word for word in words], bool)
    sense[is_circle] = ALONG
    if is_circle.any():
        remarks.append(f"the roundabouts that have no one-way value ({is_circle.sum():,}) go one way")
    return sense, remarks


def _tag(cell: Any, key: str) -> str:
    """A cell's text. But GDAL keeps most of OpenStreetMap's tags in one cell, as `"key"=>"value",...`."""
    if not isinstance(cell, str):
        return ""
    if '"=>"' not in cell:
        return cell
    found = re.search(f'(?:^|,)"{key}"=>"([^"]*)"', cell)
    return found[1] if found else ""


def remarks_on_ways(names: Sequence[Any], column: Callable[[Any], list[Any]]) -> list[str]:
    """An extract of OpenStreetMap has every kind of line. Only its streets have the tag `highway`."""
    if not has_ways(names):
        return []
    is_other = [not isinstance(it, str | list) or not it for it in column("highway")]
    if all(is_other) or not any(is_other):
        return []
    fact = f"{sum(is_other):,} of the {len(is_other):,} rows have no `highway`"
    return [
        Guess(f"{fact}, and may be railways, rivers or fences; they count as streets unless you remove them")
    ]


def has_ways(names: Sequence[Any]) -> bool:
    return "highway" in names and any(plain(str(it)) in ("osmid", "othertags") for it in names)
