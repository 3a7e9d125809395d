"""A text file as the readers see it: a sample of rows to judge it by, and a scan of all of it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, BinaryIO, NamedTuple

from mpigraph.columns.table import MOST_COLUMNS, is_number, is_whole
from mpigraph.errors import InputError, file_error
from mpigraph.formats.options import THOUSANDS_MARKS
from mpigraph.formats.text.encodings import line_at
from mpigraph.formats.text.label_spelling import unquoted
from mpigraph.formats.text.scanner import LONGEST_FIELD, Scanner

SEPARATORS = "\t;, "
OPENING = 16384  # bytes in which a format can announce itself
LONGEST_UNUSED_FIELD = 8 * LONGEST_FIELD  # an attribute that is not kept may hold a picture
TOO_LONG = f"a field is longer than the limit of {LONGEST_FIELD:,} bytes"
_SAMPLE_ROWS = 100
_OPEN_QUOTE = r'^[^"]*[ \t;,]"[^"]*$'
_SEPARATOR_LINE = re.compile(rb'"?sep=.?"?[\r\n]')
_WRAPPED_ROW = rb'"[0-9][-+.eE0-9;]*"[\r\n]|[0-9][-+.eE0-9;]*(,+[\r\n]|[\r\n]+")'


class Row(NamedTuple):
    cells: list[str]  # without quotes, and without empty ones at the end
    width: int  # with the empty ones
    line: int
    start: int
    end: int
    next_line: int

    def counts(self, first: int = 0) -> list[int]:
        """The cells from `first` on, if all are whole and not negative."""
        cells = self.cells[first:]
        if all(is_whole(cell) and len(cell) < 40 and cell[0] != "-" and "+" not in cell for cell in cells):
            return [int(cell.replace(",", ".").partition(".")[0]) for cell in cells]
        return []


@dataclass(eq=False)
class Text:
    """UTF-8 bytes, from a place on."""

    name: str
    data: bytes
    start: int = 0
    line: int = 1
    decimal: str | None = None
    separators: str = SEPARATORS  # those that it may have
    has_header: bool = False  # for certain
    hashtags: bool = False  # `#ai` is a label, though `# ai` is still a comment
    split_comments_are_rows: bool = False  # as `% fat,b` is
    bare_na_is_missing: bool = False  # as R writes it among quoted names
    directed: bool | None = None  # as its workbook states
    levels: tuple[int, ...] = ()  # the columns that hold the index of a pandas frame
    unfit_columns: Mapping[int, str] = field(default_factory=dict)  # each with why it must not be used
    rest: BinaryIO | None = None  # what follows `data`, for a reader that streams

    def __post_init__(self) -> None:
        self._samples: dict[tuple[str, str], list[Row]] = {}

    def error(self, cause: str, line: int | None = None) -> InputError:
        return file_error(self.name, cause, line)

    def scanner(self, separator: str, comments: str = "#%") -> Scanner:
        scanner = Scanner(self.data, self.start, self.line, separator, comments)
        scanner.hashtags, scanner.split_comments_are_rows = self.hashtags, self.split_comments_are_rows
        scanner.bare_na_is_missing = self.bare_na_is_missing
        if self.decimal:
            scanner.thousands = ord(THOUSANDS_MARKS[self.decimal])
        return scanner

    def at(self, start: int, line: int) -> "Text":
        return replace(self, start=start, line=line)

    def with_data(self, data: bytes) -> "Text":
        """Other bytes for the same lines."""
        return replace(self, data=data, start=0)

    def rewritten(self, pattern: bytes, replacement: Any) -> "Text":
        return self.with_data(re.sub(pattern, replacement, self.data[self.start :]))

    def decoded(self) -> str:
        try:
            return self.data[self.start :].decode()
        except UnicodeDecodeError as error:
            line = line_at(self.data, self.start + error.start)
            raise self.error("this is not utf-8 text; name its --encoding", line) from None

    def below(self, row: Row) -> "Text":
        return self.at(row.end, row.next_line)

    def without_lines(self, count: int) -> "Text":
        start = self.start
        for _ in range(count):
            end = re.compile(rb"\r{0,2}\n|\r").search(self.data, start)
            if end is None:
                return self.at(len(self.data), self.line + count)
            start = end.end()
        return self.at(start, self.line + count)

    def unwrapped(self) -> "Text":
        """Without what spreadsheets add: a `sep=` line, and quotes or commas around whole semicolon rows."""
        text = self.without_lines(1) if _SEPARATOR_LINE.match(self.data, self.start) else self
        if b";" not in (opening := text.data[text.start : text.start + 4096]) or not re.match(
            _WRAPPED_ROW, opening
        ):
            return text
        for mark in ",;":
            rows = text.sample(mark)
            lone = all(len(row.cells) == 1 for row in rows) and any(
                row.cells[0].count(";") > 1 for row in rows
            )
            if lone and any(row.width > 1 or text.data[row.start] == ord('"') for row in rows):
                whole_row = rb'(?<![^\r\n])(?:"([^"\r\n]*)"|([^",\r\n]*)),*(?![^\r\n])'
                return text.rewritten(whole_row, rb"\1\2")
        return text

    def refuse_vast_fields(self) -> None:
        """At a glance, before any pass that would copy one."""
        for start in range(self.start, len(self.data) - LONGEST_UNUSED_FIELD, LONGEST_UNUSED_FIELD):
            if all(self.data.find(mark, start, start + LONGEST_UNUSED_FIELD) < 0 for mark in b'\n\r\t ,;"'):
                raise self.error(TOO_LONG, line_at(self.data, start))

    def opening(self) -> str:
        """The first few pages, for formats that announce themselves."""
        return self.data[self.start : self.start + OPENING].decode(errors="replace")

    def sample(self, separator: str, comments: str = "#%") -> list[Row]:
        """The first rows that are not empty."""
        if (separator, comments) not in self._samples:
            rows = self._samples[separator, comments] = []
            scanner = self.scanner(separator, comments)
            while len(rows) < _SAMPLE_ROWS and (fields := scanner.next_row(MOST_COLUMNS)) is not None:
                cells = cells_of(fields)
                while cells and not cells[-1]:
                    cells.pop()
                if cells:
                    place = scanner.row_line, scanner.row_start, scanner.position, scanner.line
                    rows.append(Row(cells, len(fields), *place))
        return self._samples[separator, comments]

    def separator(self) -> str:
        """The one that splits the most rows, where spaces have to beat the others."""
        if len(self.separators) == 1:
            return self.separators
        spaced = self.sample(" ")
        if _split(spaced) and all(_opens_with_ids(row) for row in spaced) and not self._has_empty_tab_cells():
            return " "
        best = max(SEPARATORS, key=lambda separator: _split(self.sample(separator)))
        if best == "," and all(_ends_in_decimal_comma(row) for row in spaced):
            return " "
        if best == "," and any(
            row.cells[0].count(";") > 1 and row.cells[0][0].isdigit() for row in self.sample(",")
        ):
            return ";" if _split(self.sample(";")) else ","
        return best if _split(self.sample(best)) else " "

    def _has_empty_tab_cells(self) -> bool:
        """Cells that would shift, or fall apart, if tabs were taken for mere white space."""
        if b"\t" not in self.data[self.start : self.sample(" ")[-1].end]:
            return False
        rows = self.sample("\t")
        if not all(len(row.cells) >= 2 and _opens_with_ids(row) for row in rows):
            return False
        aligned = all("" in row.cells for row in rows) and len({row.width for row in rows}) > 1
        return not aligned and any(not cell or " " in cell for row in rows for cell in row.cells)


def separator_named(name: object) -> str:
    """The character that a user means by a word."""
    mark = {"tab": "\t", "\\t": "\t", "space": " "}.get(str(name).lower(), name)
    if (
        not (isinstance(mark, str) and len(mark) == 1 and mark.isascii())
        or mark.isalnum()
        or mark in '"\r\n\0'
    ):
        raise InputError(f"separator must be one ASCII mark such as |, or `tab` or `space`, not {name!r}")
    return mark


def cells_of(fields: list[bytes]) -> list[str]:
    joined = b"\0".join(fields).decode(errors="replace")
    cells = joined.split("\0") if len(fields) > 1 else [joined] * len(fields)
    return list(map(unquoted, cells)) if '"' in joined else cells


def _split(rows: list[Row]) -> int:
    """How many rows fall into fields, other than inside a quoted name."""
    return sum(
        len(row.cells) > 1 and not any('"' in cell and re.search(_OPEN_QUOTE, cell) for cell in row.cells)
        for row in rows
    )


def _opens_with_ids(row: Row) -> bool:
    if len(row.cells) == 1:
        return row.cells[0].isdigit()
    return all(map(is_whole, row.cells[:2])) and not "".join(row.cells[2:3]).startswith((",", ";"))


def _ends_in_decimal_comma(row: Row) -> bool:
    return len(row.cells) == 3 and "," not in row.cells[0] + row.cells[1] and bool(is_number(row.cells[2]))
