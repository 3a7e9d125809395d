"""What the cells say: the kind of each column, and how two of them would do as the ends of edges."""

import re
from collections import Counter
from enum import Enum, auto
from functools import cached_property
from itertools import pairwise
from typing import Any

from mpigraph.columns.names import plain
from mpigraph.columns.table import Table, is_missing, is_number, is_whole

_is_time = re.compile(r"\d{4}-\d\d-\d\d([ T].*)?|\d\d?[./]\d\d?[./](\d\d){1,2}( .*)?|\d\d?:\d\d.*").fullmatch
_is_arxiv_id = re.compile(r"\d\d(0[1-9]|1[0-2])\.\d{4,5}").fullmatch
_MUCH_OVERLAP = 0.25


class CellKind(Enum):
    EMPTY = auto()
    WHOLE = auto()
    FRACTION = auto()
    TIME = auto()
    TEXT = auto()
    CLOCK = auto()
    TRUTH = auto()
    LIST = auto()
    GEOMETRY = auto()
    CUT_OFF = auto()  # the start of a label such as Python's `(0, 1)`, up to its comma or its space
    WHOLE_EDGE = auto()  # Cytoscape's `a (pp) b`


_SHAPES = r"(MULTI)?(POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION"
# A column is of the first of these kinds that all its cells fit.
_PATTERNS = {
    CellKind.CLOCK: r"(\d+ days? )?\d\d?:[0-5]\d(:[0-5]\d(\.\d+)?)?( ?[ap]m)?",
    CellKind.TRUTH: r"true|false",
    CellKind.GEOMETRY: rf"(SRID=\d+;)?({_SHAPES})( ?[ZM]+)? ?(\(.*|EMPTY)|0[01]0[0-7][0-9a-f]{{38,}}",
    CellKind.CUT_OFF: r"[(\[][^)\]]*",
    CellKind.LIST: r"\[.*\]|\{(.*[,:'\"].*|\d*)\}|set\(\)|c\(.*\)",
}
_FITS = {kind: re.compile(pattern, re.I | re.S).fullmatch for kind, pattern in _PATTERNS.items()}
_names_an_edge = re.compile(r"[^()]+ \([^()]+\) .+").fullmatch


class Column:
    def __init__(self, table: Table, place: int) -> None:
        self.place = place
        cells = table.cells(place)
        self.cells = cells if any(map(str.strip, cells)) else [""] * len(cells)  # quotes may keep blanks
        self.kind = _kind_of(self.cells[:: len(self.cells) // 100 + 1])
        if plain(table.name_of(place) or "") in ("name", "sharedname") and "shared name" in (
            table.names or ()
        ):
            self.kind = CellKind.WHOLE_EDGE if all(map(_names_an_edge, self.cells)) else self.kind

    @property
    def may_hold_labels(self) -> bool:
        return self.kind in (CellKind.WHOLE, CellKind.TEXT)

    @cached_property
    def values(self) -> list[Any]:
        """By row; None where there is none."""
        if self.kind is not CellKind.WHOLE:
            return [cell or None for cell in self.cells]
        try:
            return list(map(int, self.cells))
        except ValueError:
            return [float(cell.replace(",", ".")) if is_whole(cell) else None for cell in self.cells]

    @cached_property
    def counts(self) -> Counter[Any]:
        counts = Counter(self.values)
        del counts[None]
        return counts

    @cached_property
    def is_unique(self) -> bool:
        return len(self.counts) == len(self.cells)

    @cached_property
    def counts_rows(self) -> bool:
        """It rises with every row; a filter may have left gaps."""
        return self.kind is CellKind.WHOLE and self.is_unique and all(a < b for a, b in pairwise(self.values))


class Pair:
    """Two columns, read as tails and heads."""

    def __init__(self, tails: Column, heads: Column) -> None:
        self.tails, self.heads = tails, heads
        self.places = tails.place, heads.place
        self.rows = len(tails.cells)
        self.kind = tails.kind if tails.kind is heads.kind else None
        one, other = (tails.counts, heads.counts) if self.kind else (set(tails.cells), set(heads.cells))
        self.shared = set(one) & set(other)
        self.overlap = len(self.shared) / max(len(one) + len(other) - len(self.shared), 1)
        self.variety = min(len(one), len(other))

    @cached_property
    def draws_on_one_set(self) -> bool:
        """Numbers meet by chance, so they must share much; or, in a sample of a large graph, their range."""
        if self.kind is not CellKind.WHOLE:
            return 100 * len(self.shared) >= max(self.variety, 1)
        return self.overlap >= _MUCH_OVERLAP or (self.variety >= 8 and self.range_overlap >= 0.5)

    @property
    def could_be_ends(self) -> bool:
        most_loops = self.rows * (0.1 if self.kind is CellKind.WHOLE else 0.3)
        return (
            self.kind is not None and self.variety > 1 and self.draws_on_one_set and self.loops <= most_loops
        )

    @cached_property
    def range_overlap(self) -> float:
        """Of whole numbers: the share of their joint range that both cover."""
        lows, highs = ([pick(it.counts, default=0) for it in (self.tails, self.heads)] for pick in (min, max))
        return float((min(highs) - max(lows)) / max(max(highs) - min(lows), 1))

    @cached_property
    def listed(self) -> list[tuple[Any, Any]]:
        return list(zip(self.tails.values, self.heads.values, strict=True))

    @cached_property
    def edges(self) -> int:
        return len(set(self.listed))

    @cached_property
    def loops(self) -> int:
        return sum(tail == head and tail is not None for tail, head in self.listed)

    @property
    def loops_by_chance(self) -> float:
        return sum(self.tails.counts[it] * self.heads.counts[it] for it in self.shared) / self.rows

    @property
    def avoids_loops(self) -> bool:
        """A weight equals its row's vertex as often as chance has it. The other end does not."""
        return self.loops <= 0.3 * self.loops_by_chance

    @property
    def is_path(self) -> bool:
        """Of whole numbers: most edges join neighbouring ones."""
        steps = sum(abs(tail - head) == 1 for tail, head in self.listed if None not in (tail, head))
        return bool(steps >= 0.75 * self.rows)


def _kind_of(cells: list[str]) -> CellKind:
    known = [cell for cell in cells if not is_missing(cell)]
    if 2 * len(known) <= len(cells):
        return CellKind.EMPTY
    if all(map(_is_arxiv_id, known)):
        return CellKind.TEXT
    if 10 * sum(map(bool, map(is_number, known))) >= 9 * len(known):
        return CellKind.FRACTION if any(map(is_fraction, known)) else CellKind.WHOLE
    if {cell.lower() for cell in known} == {"yes", "no"}:  # either alone may be a name, as NO is Norway
        return CellKind.TRUTH
    if kind := next((kind for kind, fits in _FITS.items() if all(map(fits, known))), None):
        return kind
    return CellKind.TIME if all(map(_is_time, known)) else CellKind.TEXT


def is_fraction(cell: str) -> bool:
    return not cell.isdecimal() and (value := value_of(cell)) is not None and value % 1 > 0


def value_of(cell: str) -> float | None:
    try:
        return float(cell.replace(",", ".")) if is_number(cell) else None
    except ValueError:  # grouped thousands
        return None
