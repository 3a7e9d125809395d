"""A sample of a table as text, and the ways to name its columns in a message."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.errors import InputError

_GROUPED = r"(?P<point>[1-9]\d{0,2}(,\d{3})+(\.\d*)?)|(?P<comma>[1-9]\d{0,2}(\.\d{3})+(,\d*)?)"
_NUMBER = rf"[-+]?((\d++[.,]?\d*+|[.,]\d++|{_GROUPED})(e[-+]?\d++)?|inf|infinity|nan)"
# Where only grouped thousands explain a number, the match has a group named for the decimal mark.
is_number = re.compile(_NUMBER, re.I | re.A).fullmatch
is_whole = re.compile(r"-?\d+([.,]0+|\.\d+[eE]\+\d+)?", re.A).fullmatch
is_missing = re.compile(r"|nan|n/?a|<na>|null|none|\\n|#[a-z/0]+[!?]|#n/a|[-?]", re.I).fullmatch

# A sample is the first rows, and shorter runs from all over the rest: a sorted table starts unlike itself.
FIRST_ROWS, RUNS, RUN_ROWS = 1000, 8, 120
MOST_COLUMNS = 1001
_NAMES_SHOWN = 16


class Doubt(InputError):
    """The table could be misread. A file's reader adds its name and line."""


@dataclass(frozen=True)
class Table:
    names: list[str] | None
    rows: list[list[str]]  # of any widths
    is_complete: bool = True
    is_frame: bool = False  # so that advice names keywords, not flags
    is_spaced: bool = False  # a label with a space would fall apart
    noun: str = "column"
    levels: tuple[int, ...] = ()  # the columns that hold the index of a pandas frame

    @cached_property
    def width(self) -> int:
        return max(len(self.names or ()), max(map(len, self.rows), default=0))

    @property
    def has_own_names(self) -> bool:
        """pandas calls columns 0, 1, 2 if they have no names."""
        names = [name for place, name in enumerate(self.names or ()) if name and place not in self.levels]
        return names != [str(column) for column in range(len(names))]

    def cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    def holds_numbers(self, column: int) -> bool:
        cells = [cell for cell in self.cells(column) if cell][:100]
        known = [cell for cell in cells if not is_missing(cell)]
        return 2 * sum(map(bool, map(is_number, known))) > len(known)

    def name_of(self, column: int) -> str | None:
        """The column's name, if that is a sure way to ask for it."""
        name = self.names[column] if self.names and column < len(self.names) else ""
        is_sure = name and not name.isdecimal() and name.lower() != "none" and name[0] != "-"
        return name if is_sure and [it.lower() for it in self.names or ()].count(name.lower()) == 1 else None

    def shown(self, *columns: int) -> str:
        """Such as `columns 'from' and 3`."""
        words = [repr(name) if (name := self.name_of(it)) else str(it + 1) for it in columns[:_NAMES_SHOWN]]
        words += [f"{len(columns) - _NAMES_SHOWN} more"] * (len(columns) > _NAMES_SHOWN)
        listed = " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
        return f"{self.noun}{'s' * (len(columns) > 1)} {listed}"

    def ends_flag(self, ends: tuple[int, int]) -> str:
        if self.is_frame:
            names = self.names or []
            words = [
                names[end] if names[end].isdecimal() else repr(self.name_of(end) or end + 1) for end in ends
            ]
            return f"columns=({', '.join(words)})"
        return "--columns " + shlex.join(self.name_of(end) or str(end + 1) for end in ends)

    @property
    def columns_flag(self) -> str:
        return "columns=" if self.is_frame else "--columns"

    @property
    def weight_flag(self) -> str:
        return "weights=NAME" if self.is_frame else "--weight-column"

    def first_row(self) -> str:
        row = " | ".join(self.rows[0][:13])
        return f"the first row is `{row[:120]}{' ...' * (len(row) > 120 or self.width > 13)}`"

    def find(self, wanted: object, what: str, by_name_first: bool = True) -> int:
        """The column of that name, or of that number from 1."""
        word, names = str(wanted).strip(), self.names or []
        if by_name_first or not word.isdecimal():
            for spelled in (str, str.lower):
                if spelled(word) in (known := [spelled(name) for name in names]):
                    return known.index(spelled(word))
        if word.isdecimal() and len(word) < 10 and 1 <= int(word) <= self.width:
            return int(word) - 1
        has = f"the header has {some_of(names)}" if names else f"it has {self.width} columns and no header"
        raise Doubt(f"{what} {wanted!r} does not exist: {has}" + "; numbers count from 1" * (word == "0"))


def some_of(names: Sequence[str]) -> str:
    """As many as a message has room for."""
    more = len(names) - _NAMES_SHOWN
    return ", ".join(names[:_NAMES_SHOWN]) + (f" and {more:,} more" if more > 0 else "")


def sampled_rows(count: int) -> Array:
    """The rows to judge a table of that length by."""
    if count <= FIRST_ROWS + RUNS * RUN_ROWS:
        return np.arange(count)
    starts = np.linspace(FIRST_ROWS, count - RUN_ROWS, RUNS).astype(np.int64)
    return np.concatenate([np.arange(FIRST_ROWS), (starts[:, None] + np.arange(RUN_ROWS)).ravel()])
