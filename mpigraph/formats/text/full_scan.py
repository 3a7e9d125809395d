"""Runs the scanner over a text, and turns what it finds into labels, numbers and messages."""

from typing import Any, NamedTuple

import numpy as np

from mpigraph.columns.table import is_number
from mpigraph.core.csr import MAX_VERTICES, Array
from mpigraph.errors import InputError
from mpigraph.formats.text import scanner as scanning
from mpigraph.formats.text.encodings import line_at
from mpigraph.formats.text.label_spelling import label_of, sorted_labels, unquoted
from mpigraph.formats.text.label_table import number_by_table, rank_in_place, renumber
from mpigraph.formats.text.preview import TOO_LONG, Row, Text

Stop, Ids = vars(scanning)["Stop"], vars(scanning)["Ids"]  # declared in scanner.pxd
ALL_ROWS = 2**62
_FIRST_ROOM = 1 << 12
_BITMAP_SPREAD = 64  # ids may span this many times their count before a hash table is cheaper
_LONG_ROW = 4096  # bytes


class Layout(NamedTuple):
    """What a row holds. `Scanner` explains the roles; the last `repeated` of them repeat."""

    separator: str
    roles: str
    least: int  # fields; at 0, empty rows count
    expected: str  # for messages: "expected ..."
    repeated: int = 1
    comments: str = "#%"
    number: str = "weight"
    indices: bool = False  # labels must be 32-bit integers
    ragged: bool = False  # keep each row's width
    limit: int = ALL_ROWS


class Rows:
    """All labels and all numbers of a text, each in one flat array in the order of the file."""

    def __init__(
        self, text: Text, layout: Layout, ignored: Array | None = None, as_text: bool = False
    ) -> None:
        self.text = text
        self.layout = layout
        self.first_name: tuple[int, str] | None = None  # the line and field that made labels text
        mode, real = Ids.TEXT if as_text else Ids.NARROW, False
        while True:
            self._scanner = scanner = text.scanner(layout.separator, layout.comments)
            scanner.mode, scanner.real = mode, real
            if ignored is not None:
                scanner.ignored = ignored.view(np.uint8)
            stop = self._scan()
            if stop == Stop.INEXACT:
                real = True
            elif stop == Stop.WIDE_ID and not layout.indices:
                mode = Ids.WIDE
            elif stop == Stop.TEXT_ID and not layout.indices:
                mode, self.first_name = Ids.TEXT, (scanner.row_line, self._field())
            elif stop == Stop.DONE:
                break
            else:
                raise self._fault(stop)
        self._check_decimal_marks()
        self.count: int = scanner.rows
        self.decimals: int = scanner.decimals
        self.ids: Array = self.ids[: scanner.id_count]
        self.numbers: Array = self.numbers[: scanner.number_count].view(np.float64 if real else np.int64)
        self.widths: Array = self.widths[: scanner.rows]

    @property
    def has_plain_ids(self) -> bool:
        """Whether `ids` holds the labels themselves."""
        return bool(self._scanner.mode == Ids.NARROW)

    @property
    def glued_comment_line(self) -> int:
        """The first line skipped as a comment that could start with a label, such as #tag; or 0."""
        return int(self._scanner.comment_line)

    def split_comment(self) -> Row | None:
        """The last line skipped as a comment that has the separator, as the row that it could be."""
        if not (line := self._scanner.split_comment_line):
            return None
        there = self.text.at(self._scanner.split_comment_start, line)
        return next(iter(there.sample(self.layout.separator, comments="")), None)

    def fields_of_labels(self) -> list[bytes]:
        """Each different label as it is written, with any quotes; none if they are integers."""
        found = self._scanner.table.found().tolist() if self._scanner.mode == Ids.TEXT else []
        return [self.text.data[start : start + length] for _, start, length in found]

    def line_of_field(self, place: int) -> int:
        """Where that one of `fields_of_labels` first stands."""
        return line_at(self.text.data, self._scanner.table.found()[place, 1])

    def rest(self) -> Text:
        """What follows the last row that was read."""
        return self.text.at(self._scanner.position, self._scanner.line)

    def line_of(self, row: int) -> int:
        scanner, layout = self.text.scanner(self.layout.separator, self.layout.comments), self.layout
        room = np.empty(1, np.int32), np.empty(1, np.int64), np.empty(0, np.int32)
        scanner.scan(b"s", 0, layout.least, row + 1, *room)
        return int(scanner.row_line)

    def error(self, cause: str, row: int) -> InputError:
        return self.text.error(cause, self.line_of(int(row)))

    def line_of_name(self, name: str) -> int:
        """Where a text label first stands."""
        return self.line_of_field(self._names().index(name))

    def number_labels(self) -> Array:
        """Return the sorted labels, and turn `ids` into places among them. Call it once."""
        if self._scanner.mode == Ids.TEXT:
            labels, numbers = sorted_labels(self._names())
        elif self._scanner.mode == Ids.WIDE:
            labels, numbers = np.unique(self._scanner.table.found()[:, 0], return_inverse=True)
        elif len(self.ids) == 0:
            return np.empty(0, np.int64)
        else:
            least, most = int(self.ids.min()), int(self.ids.max())
            if most - least <= _BITMAP_SPREAD * len(self.ids):
                return rank_in_place(self.ids, least, most)
            return number_by_table(self.ids)
        renumber(self.ids, numbers.astype(np.int32, copy=False))
        return labels

    def _scan(self) -> Any:
        scanner, layout = self._scanner, self.layout
        self.ids, self.numbers = np.empty(_FIRST_ROOM, np.int32), np.empty(_FIRST_ROOM, np.int64)
        self.widths = np.empty(_FIRST_ROOM * layout.ragged, np.int32)
        plan = layout.roles.encode(), len(layout.roles) - layout.repeated, layout.least, layout.limit
        while (stop := scanner.scan(*plan, self.ids, self.numbers, self.widths)) == Stop.FULL:
            if scanner.table.count == MAX_VERTICES:
                raise self.text.error(f"more than the limit of {MAX_VERTICES:,} vertices", scanner.line)
            if scanner.table.make_room():
                continue
            self.ids = self._grown(self.ids, scanner.id_count, scanner.ids_wanted)
            self.numbers = self._grown(self.numbers, scanner.number_count, scanner.numbers_wanted)
            if layout.ragged:
                self.widths = self._grown(self.widths, scanner.rows, scanner.rows)
        return stop

    def _grown(self, array: Array, used: int, wanted: int) -> Array:
        """Room for what the part read so far predicts. Pages that stay unused cost no memory."""
        if wanted < len(array):
            return array
        done, left = self._scanner.position - self.text.start, len(self.text.data) - self._scanner.position
        trusted = 1 if done > left // 256 else 0.005  # sorted files start with short lines
        predicted = used + int(1.05 * trusted * used * left / max(done, 1))
        grown = np.empty(max(predicted, wanted + wanted // 8, 2 * wanted - used) + _FIRST_ROOM, array.dtype)
        grown[:used] = array[:used]
        return grown

    def _names(self) -> list[str]:
        data, separator, names = self.text.data, self.layout.separator, []
        found = self._scanner.table.found()
        for start, length in zip(found[:, 1].tolist(), found[:, 2].tolist(), strict=True):
            try:
                names.append(label_of(data[start : start + length].decode(), separator))
            except UnicodeDecodeError:
                shown = data[start : start + min(length, 40)].decode(errors="replace")
                cause = f"{shown!r} is not UTF-8 text; name the file's encoding, such as --encoding cp1252"
                raise self.text.error(cause, line_at(data, start)) from None
            if not names[-1]:
                raise self.text.error("a label is blank", line_at(data, start))
        return names

    def _check_decimal_marks(self) -> None:
        _, point, comma, doubtful = self._scanner.mark_lines
        if self.text.decimal:
            return
        if point and (comma or doubtful):
            cause = f"a number has a comma, but one on line {point} has a point"
            advice = self._advice(
                "--decimal point if commas group thousands, --decimal comma if points do, "
                "or else keep to one mark"
            )
            raise self.text.error(cause + advice, doubtful or comma)
        if doubtful and not comma and self.layout.separator != ";":  # semicolons go with decimal commas
            cause = "the comma in a number such as 1,200 may mark decimals or thousands"
            advice = self._advice("--decimal comma to read that as 1.2, or --decimal point for 1200")
            raise self.text.error(cause + advice, doubtful)

    def _advice(self, flags: str) -> str:
        """A command that reads only a matrix of cells has no such flags."""
        return "; write plain integers" if self.layout.number == "cell" else f"; pass {flags}"

    def _why_no_number(self, field: str) -> str:
        if not (number := is_number(unquoted(field))):
            return "is not a number" + "; --weight-column picks another column" * self._has_spare_columns()
        if decimal := self.text.decimal:
            return f"is not a number under --decimal {decimal}, where the other mark groups three digits"
        return "has grouped thousands" + self._advice(f"--decimal {'point' if number['point'] else 'comma'}")

    def _has_spare_columns(self) -> bool:
        """Whether the row in hand is an edge's, and has more than two ends and a weight."""
        data, layout, first = self.text.data, self.layout, self._scanner.first
        row = (
            bytes(data[max(first - _LONG_ROW, 0) : first]).rpartition(b"\n")[2]
            + bytes(data[first : first + _LONG_ROW])
        ).partition(b"\n")[0]
        is_edge = layout.number == "weight" and not (layout.indices or layout.ragged)
        return is_edge and len(row.split(layout.separator.strip(" ").encode() or None)) > 3

    def _field(self) -> str:
        first, last = self._scanner.first, self._scanner.last
        return self.text.data[first : min(last, first + 40)].decode(errors="replace") + "..." * (
            last > first + 40
        )

    def _fault(self, stop: Any) -> InputError:
        layout, column, field = self.layout, self._scanner.column, self._field()
        expected = f"expected {layout.expected}"
        causes = {
            Stop.SHORT_ROW: f"{expected}, but found {column} field{'s' * (column != 1)}",
            Stop.LONG_ROW: f"{expected}, but found a further field, {field!r}",
            Stop.EMPTY_FIELD: f"{expected}, but field {column + 1} is empty",
            Stop.BAD_TAG: f"{expected}, but found {field!r}",
            Stop.BAD_NUMBER: f"{layout.number} {field!r} {self._why_no_number(field)}",
            Stop.TINY_NUMBER: f"{layout.number} {field} is too close to zero for a double",
            Stop.TEXT_ID: f"{field!r} is not a vertex number",
            Stop.WIDE_ID: f"vertex {field} is out of range",
            Stop.OPEN_QUOTE: "a quote is opened and not closed",
            Stop.AFTER_QUOTE: 'text follows a closing quote; a quote inside quotes is written ""',
            Stop.LONG_FIELD: TOO_LONG,
            Stop.NUL: "a NUL byte: the file is binary or damaged, or needs an --encoding",
        }
        return self.text.error(causes[stop], self._scanner.row_line)
