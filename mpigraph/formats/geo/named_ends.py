"""Columns such as `u` and `v` that name the ends of lines, and where those vertices lie."""

from typing import Any

import numpy as np

from mpigraph.columns.names import directed_pair, lettered_pairs, numbered_pairs, plain
from mpigraph.core.csr import Array
from mpigraph.interchange.geometry.lines import Lines

_OF_TRAFFIC_MODELS = [("anode", "bnode"), ("initnode", "termnode"), ("fnode", "tnode"), ("a", "b")]
_NEAR = 0.25  # of a typical line's length
_MOST_STRAYS = 0.1  # of the ends that repeat a name


def named_pairs(table: Any, has_direction: bool) -> list[tuple[int, int]]:
    """The likeliest first."""
    names = table.column_names
    words = [plain(name) for name in names]
    lettered = [pair for pair in lettered_pairs(names) if words[pair[0]] != "x"]
    directed = list(filter(None, [directed_pair(names)]))
    # OSMnx may write `u` and `v` in any order, and keeps the direction in `from` and `to`.
    are_alike = has_direction and lettered and directed and _name_the_same(table, lettered[0], directed[0])
    of_models = [(words.index(a), words.index(b)) for a, b in _OF_TRAFFIC_MODELS if {a, b} <= set(words)]
    return [*(directed + lettered if are_alike else lettered + directed), *numbered_pairs(names), *of_models]


def _name_the_same(table: Any, pair: tuple[int, int], other: tuple[int, int]) -> bool:
    columns = (map(str, table[place].to_pylist()) for place in (*pair, *other))
    return all({a, b} == {c, d} for a, b, c, d in zip(*columns, strict=True))


def agrees_with_lines(table: Any, pair: tuple[int, int], lines: Lines) -> bool:
    """Whether lines that share a name also meet. Names of streets and house numbers do not."""
    cells = [cell for ends in zip(*(table[it].to_pylist() for it in pair), strict=True) for cell in ends]
    if not cells or None in cells:
        return False
    numbers: dict[str, int] = {}  # NumPy's text would make every cell as wide as the longest
    vertex = np.array([numbers.setdefault(str(cell), len(numbers)) for cell in cells])
    firsts = np.unique(vertex, return_index=True)[1]
    ends = _ends_by_row(lines)
    gaps = _gaps(ends[firsts[vertex] // 2], ends[np.arange(len(vertex)) // 2]).min(axis=1)
    repeats = np.delete(gaps, firsts)
    near = _NEAR * np.nanmedian(np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1))
    if not len(repeats):  # then no two lines may meet either
        return len(np.unique(ends.reshape(-1, 2), axis=0)) == len(cells)
    return bool(np.mean(repeats > near) <= _MOST_STRAYS)


def coordinates_of(vertices: int, tails: Array, heads: Array, lines: Lines) -> Array:
    """A line may be drawn against its columns, so a vertex takes the end that its other lines share."""
    ends, vertex = _ends_by_row(lines), np.column_stack([tails, heads]).reshape(-1)
    drawn = np.flatnonzero(np.isfinite(ends[:, 0, 0]).repeat(2))
    found, firsts = np.unique(vertex[drawn], return_index=True)
    first = np.zeros(vertices, np.int64)
    first[found] = drawn[firsts]
    gaps = _gaps(ends[first[vertex[drawn]] // 2], ends[drawn // 2])
    at_start, at_end = (np.bincount(vertex[drawn], it, vertices) for it in gaps.T)
    side = np.where(at_start == at_end, first % 2, at_end < at_start)
    coordinates = np.full((vertices, 2), np.nan)
    coordinates[found] = ends[first // 2, side][found]
    # A dead end has no other line to go by. It is the end that its partner has not taken.
    dead = found[(at_start == at_end)[found]]
    partner = coordinates[vertex[first[dead] ^ 1]]
    coordinates[dead] = ends[first[dead] // 2, side[dead] ^ (coordinates[dead] == partner).all(axis=1)]
    return coordinates


def _ends_by_row(lines: Lines) -> Array:
    ends = np.full((lines.rows, 2, 2), np.nan)
    drawn = lines.ends
    ends[lines.row[::-1], 0], ends[lines.row, 1] = drawn[::-1, 0], drawn[:, 1]
    return ends


def _gaps(ends: Array, others: Array) -> Array:
    """From each end of each line to the nearer end of the other."""
    gaps: Array = np.linalg.norm(ends[:, :, np.newaxis] - others[:, np.newaxis], axis=-1).min(axis=2)
    return gaps
