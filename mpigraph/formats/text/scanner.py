"""The one text scanner: UTF-8 bytes to rows of fields, and those to arrays.

A row's fields get their roles from a string, a letter a column: `l` a label, `n` a number, `s` skipped,
`x` one too many, `m` a matrix's cell, which is 0 if empty, infinite or NA, `L` a label that may be missing,
which is then `NO_LABEL`, and `N` a number that may be missing, which is then NaN. Any other letter stands for
itself. Runs of up to seven digits, which are most of most files, are converted eight bytes at a time; every
other field takes the general path.
"""

import cython
from cython.cimports.libc.math import NAN
from cython.cimports.libc.stdint import INT64_MIN
from cython.cimports.libc.string import memchr
from cython.cimports.mpigraph.core.kinds import (
    Bytes,
    OutInts,
    OutLongs,
    const_u8_ptr,
    f64_ptr,
    i64,
    i64_ptr,
    u8,
)
from cython.cimports.mpigraph.formats.text.integer_rows import plain_edges, short_run
from cython.cimports.mpigraph.formats.text.label_table import LabelTable
from cython.cimports.mpigraph.formats.text.number_parser import (
    EXACT,
    LONGEST_GROUPED,
    NO_NUMBER,
    NOT_FINITE,
    Numeral,
    is_missing,
    is_no_edge,
    nearest_double,
    parse_integer,
    parse_numeral,
    scale_up,
    ungroup,
)
from cython.cimports.mpigraph.formats.text.scanner import (
    BLANK,
    LINE_END,
    ORDINARY,
    SEPARATOR,
    Ids,
    Plan,
    Stop,
)

NO_LABEL = -(2**31)
_NO_LABEL = cython.declare(i64, NO_LABEL)
LONGEST_FIELD = 1 << 20
_LONGEST_FIELD = cython.declare(i64, LONGEST_FIELD)
_MOST_DECIMALS = cython.declare(i64, 22)


@cython.final
@cython.cclass
class Scanner:
    """A separator of " " means any run of spaces and tabs. The NUL that closes `bytes` ends a line."""

    data: bytes
    text: const_u8_ptr
    size: i64
    kinds = cython.declare(u8[256])
    opens_comment = cython.declare(u8[256])
    mark: u8  # the separator
    spaced: cython.bint
    position = cython.declare(i64, visibility="readonly")
    line = cython.declare(i64, visibility="readonly")
    row_start = cython.declare(i64, visibility="readonly")
    row_line = cython.declare(i64, visibility="readonly")
    column = cython.declare(i64, visibility="readonly")  # of a fault; for a short row, its width
    first = cython.declare(i64, visibility="readonly")  # the last field, with its quotes, is first..last
    last = cython.declare(i64, visibility="readonly")
    comment_line = cython.declare(i64, visibility="readonly")  # the first whose mark is glued to a word
    hashtags = cython.declare(cython.bint, visibility="public")  # a mark glued to a word may start a label
    split_comment_line = cython.declare(i64, visibility="readonly")  # the last that has the separator
    split_comment_start = cython.declare(i64, visibility="readonly")
    split_comments_are_rows = cython.declare(cython.bint, visibility="public")

    bare_na_is_missing = cython.declare(cython.bint, visibility="public")  # even among names
    mode = cython.declare(Ids, visibility="public")
    table = cython.declare(LabelTable, visibility="public")
    real = cython.declare(cython.bint, visibility="public")  # numbers are the bits of doubles
    ignored = cython.declare(Bytes, visibility="public")  # marks numbers that count as 0
    thousands = cython.declare(u8, visibility="public")  # the mark that groups them, or 0
    plain = cython.declare(u8[LONGEST_GROUPED])  # a number without that mark
    decimals = cython.declare(i64, visibility="readonly")
    mark_lines = cython.declare(i64[4], visibility="readonly")  # the first with each decimal mark
    rows = cython.declare(i64, visibility="readonly")
    id_count = cython.declare(i64, visibility="readonly")
    number_count = cython.declare(i64, visibility="readonly")
    ids_wanted = cython.declare(i64, visibility="readonly")  # the counts inside a row that did not fit
    numbers_wanted = cython.declare(i64, visibility="readonly")

    def __init__(self, data: bytes, position: i64, line: i64, separator: str, comments: str) -> None:
        self.data, self.size = data, len(data)
        self.text = self.data
        self.position, self.line = min(position, self.size), line
        self.mark, self.spaced = ord(separator), separator == " "
        for letter in " \t\v\f":
            self.kinds[ord(letter)] = BLANK
        if not self.spaced:
            self.kinds[ord(separator)] = SEPARATOR
        for letter in "\r\n\0":
            self.kinds[ord(letter)] = LINE_END
        for letter in comments.replace(separator, ""):
            self.opens_comment[ord(letter)] = True
        self.table = LabelTable()
        self.ignored = b""

    def next_row(self, most: i64) -> list[bytes] | None:
        """The first fields of the next row, with their quotes. A row with a fault counts as one field."""
        if not self._start_row():
            return None
        fields: list[bytes] = []
        while self.kinds[self.text[self.position]] != LINE_END:
            if self.spaced and len(fields) >= 2 and self._opens_remark(self.position):
                break
            if self._field() != Stop.DONE:
                self.position, self.line = self.row_start, self.row_line
                self._skip_line()
                return [self.data[self.row_start : min(self.position, self.row_start + 200)].strip()]
            if len(fields) < most:
                fields.append(self.data[self.first : self.last])
        if (
            fields
            and len(fields) < most
            and not self.spaced
            and self.mark in self.data[self.last : self.position]
        ):
            fields.append(b"")
        self._skip_line()
        return fields

    def scan(
        self,
        roles: bytes,
        repeat_from: i64,
        least: i64,
        limit: i64,
        ids: OutInts,
        numbers: OutLongs,
        widths: OutInts,
    ) -> int:
        """Read up to row `limit`. After FULL, call again with longer arrays that start with the same items.

        Roles past the end start again at `repeat_from`. Empty rows count only if `least` is 0.
        Each row's width is kept unless `widths` is empty.
        """
        plan = cython.declare(Plan)
        plan.roles, plan.role_count, plan.repeat_from, plan.least = roles, len(roles), repeat_from, least
        plan.has_gaps = b"L" in roles or b"N" in roles
        plan.ids, plan.id_room = cython.address(ids[0]), ids.shape[0]
        plan.numbers, plan.number_room = cython.address(numbers[0]), numbers.shape[0]
        plan.widths, plan.row_room = cython.address(widths[0]), widths.shape[0]
        columns: i64 = len(roles) - 1 if roles in (b"llx", b"llnx", b"llsx") and not plan.row_room else 0
        stop: Stop = Stop.DONE
        with cython.nogil:
            while stop == Stop.DONE and self.rows < limit and self._start_row():
                stop = self._row(plan)
                if columns and stop == Stop.DONE and self.rows & 7 == 0:  # so that failing is cheap
                    self._plain_rows(plan, columns, limit)
        if stop == Stop.FULL:
            self.position, self.line = self.row_start, self.row_line
        return stop

    @cython.cfunc
    @cython.nogil
    def _plain_rows(self, plan: Plan, columns: i64, limit: i64) -> cython.void:
        most: i64 = min(limit - self.rows, (plan.id_room - self.id_count) >> 1)
        numbers: i64_ptr = cython.NULL
        if plan.roles[2] == ord("n"):
            numbers, most = plan.numbers + self.number_count, min(most, plan.number_room - self.number_count)
        if self.mode == Ids.NARROW and self.decimals == 0 and not self.real:
            at: i64_ptr = cython.address(self.position)
            rows: i64 = plain_edges(
                self.text, at, self.size, self.mark, columns, most, plan.ids + self.id_count, numbers
            )
            self.rows, self.line, self.id_count = self.rows + rows, self.line + rows, self.id_count + 2 * rows
            self.number_count += rows if numbers else 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _row(self, plan: Plan) -> Stop:
        text: const_u8_ptr = self.text
        at: i64 = self.position
        id_count: i64 = self.id_count
        number_count: i64 = self.number_count
        gap: u8 = BLANK if self.spaced else SEPARATOR
        column: i64 = 0
        width: i64 = 0
        hole: i64 = -1  # an empty field is a fault only if the row goes on
        turn: i64 = 0
        value: i64 = 0
        stop: Stop
        while self.kinds[text[at]] != LINE_END:
            role: u8 = plan.roles[turn]
            turn = turn + 1 if turn + 1 < plan.role_count else plan.repeat_from
            if id_count == plan.id_room or number_count == plan.number_room:
                self.ids_wanted, self.numbers_wanted = id_count, number_count
                return Stop.FULL
            digits: i64 = short_run(text + at, cython.address(value)) if at + 8 <= self.size else 0
            after: u8 = self.kinds[text[at + digits]]
            if digits and hole < 0 and (after == gap or after == LINE_END):
                if role in b"lL" and self.mode == Ids.NARROW and (text[at] != ord("0") or digits == 1):
                    plan.ids[id_count] = value
                    id_count += 1
                elif role in b"nmN" and self.decimals == 0 and not self.real:
                    plan.numbers[number_count] = value
                    number_count += 1
                elif role != ord("s"):
                    digits = 0
                if digits:
                    at = self._past_blanks(at + digits + (after == gap))
                    column = width = column + 1
                    continue
            if self.spaced and column >= plan.least and self._opens_remark(at):
                at = self._line_end(at)
                break
            self.position, self.column = at, column
            stop = self._field()
            if stop != Stop.DONE:
                return stop
            at = self.position
            column += 1
            quoted: i64 = text[self.first] == ord('"')
            if role == ord("m") and is_no_edge(
                text + self.first + quoted, self.last - self.first - 2 * quoted
            ):
                plan.numbers[number_count] = 0
                number_count += 1
                width = column if hole < 0 else width
                continue
            if role in b"LN" and self._is_gap(role, quoted):
                if not self._put_gap(role, plan, id_count, number_count):
                    return Stop.INEXACT
                id_count, number_count = id_count + (role == ord("L")), number_count + (role == ord("N"))
                width = column if hole < 0 and self.last - self.first > 2 * quoted else width
                continue
            if self.last - self.first == 2 * quoted:
                if hole < 0 and role != ord("s") and role != ord("x"):
                    hole = column - 1
                continue
            width = column
            if hole >= 0:
                self.column = hole
                return Stop.EMPTY_FIELD
            if role in b"lL":
                stop = self._label(quoted, cython.address(value))
                plan.ids[id_count] = value
                id_count += 1
            elif role in b"nmN":
                stop = self._number(quoted, plan.numbers, number_count)
                number_count += 1
            elif role == ord("x"):
                stop = Stop.LONG_ROW
            elif role != ord("s") and (self.last != self.first + 1 or text[self.first] | 32 != role):
                stop = Stop.BAD_TAG
            if stop != Stop.DONE:
                return stop
        if text[at] == 0 and at < self.size:
            return Stop.NUL
        if plan.has_gaps and width and column < plan.repeat_from and self._ends_in_separator(at):
            column += 1  # a last separator opens an empty field
            if plan.roles[column - 1] in b"LN":
                if id_count == plan.id_room or number_count == plan.number_room:
                    self.ids_wanted, self.numbers_wanted = id_count, number_count
                    return Stop.FULL
                role = plan.roles[column - 1]
                if not self._put_gap(role, plan, id_count, number_count):
                    return Stop.INEXACT
                id_count, number_count = id_count + (role == ord("L")), number_count + (role == ord("N"))
        if 0 < width < plan.least and not (plan.has_gaps and hole < 0 and column >= plan.least):
            self.column = width
            return Stop.SHORT_ROW
        if width or plan.least == 0:
            if plan.row_room:
                if self.rows == plan.row_room:
                    return Stop.FULL
                plan.widths[self.rows] = width
            self.rows += 1
            self.id_count, self.number_count = id_count, number_count
        self._leave_line(at)
        return Stop.DONE

    @cython.cfunc
    @cython.nogil
    def _is_gap(self, role: u8, quoted: i64) -> cython.bint:
        """Whether the last field is empty, or a word for a missing value that cannot be a name."""
        length: i64 = self.last - self.first - 2 * quoted
        if role == ord("L") and self.mode == Ids.TEXT and length:
            is_na: cython.bint = length == 2 and self.text[self.first] == ord("N")
            return self.bare_na_is_missing and is_na and self.text[self.first + 1] == ord("A")
        return is_missing(self.text + self.first + quoted, length)

    @cython.cfunc
    @cython.nogil
    def _put_gap(self, role: u8, plan: Plan, id_count: i64, number_count: i64) -> cython.bint:
        """False if that takes a NaN, and the numbers are not doubles yet."""
        if role == ord("L"):
            plan.ids[id_count] = _NO_LABEL
        elif number_count < self.ignored.shape[0] and self.ignored[number_count]:
            plan.numbers[number_count] = 0
        elif self.real:
            cython.cast(f64_ptr, plan.numbers)[number_count] = NAN
        else:
            return False
        return True

    @cython.cfunc
    @cython.nogil
    def _ends_in_separator(self, end: i64) -> cython.bint:
        while self.kinds[self.text[end - 1]] == BLANK:
            end -= 1
        return self.kinds[self.text[end - 1]] == SEPARATOR

    @cython.cfunc
    @cython.nogil
    def _label(self, quoted: i64, value: i64_ptr) -> Stop:
        length: i64 = self.last - self.first
        if self.mode == Ids.TEXT:
            value[0] = self.table.number(0, self.text, self.first, length)
        elif not parse_integer(self.text + self.first + quoted, length - 2 * quoted, value):
            return Stop.TEXT_ID
        elif self.mode == Ids.WIDE:
            value[0] = self.table.number(value[0], self.text, 0, 0)
        else:
            return Stop.DONE if -0x7FFFFFFF <= value[0] <= 0x7FFFFFFF else Stop.WIDE_ID
        return Stop.DONE if value[0] >= 0 else Stop.FULL

    @cython.cfunc
    @cython.nogil
    def _number(self, quoted: i64, numbers: i64_ptr, count: i64) -> Stop:
        field: const_u8_ptr = self.text + self.first + quoted
        length: i64 = self.last - self.first - 2 * quoted
        if self.thousands and memchr(field, self.thousands, length):
            length = ungroup(field, length, self.thousands, self.plain)
            if length == 0:
                return Stop.BAD_NUMBER
            field = self.plain
        numeral = cython.declare(Numeral)
        parse_numeral(field, length, cython.address(numeral))
        if numeral.kind == NO_NUMBER:
            return Stop.BAD_NUMBER
        if self.mark_lines[numeral.mark] == 0:
            self.mark_lines[numeral.mark] = self.line
        if count < self.ignored.shape[0] and self.ignored[count]:
            numbers[count] = 0
            return Stop.DONE
        if self.real:
            nearest: cython.double = nearest_double(field, length, cython.address(numeral))
            cython.cast(f64_ptr, cython.address(numbers[count]))[0] = nearest
            lost: cython.bint = nearest == 0 and numeral.kind != NOT_FINITE and numeral.exponent < 0
            return Stop.TINY_NUMBER if lost else Stop.DONE
        can_be_negated: cython.bint = numeral.kind == EXACT and numeral.digits != INT64_MIN
        if not can_be_negated or -numeral.exponent > _MOST_DECIMALS:
            return Stop.INEXACT
        earlier: i64
        if -numeral.exponent > self.decimals:
            for earlier in range(count):
                if not scale_up(cython.address(numbers[earlier]), -numeral.exponent - self.decimals):
                    return Stop.INEXACT
            self.decimals = -numeral.exponent
        numbers[count] = numeral.digits
        fits: cython.bint = scale_up(cython.address(numbers[count]), numeral.exponent + self.decimals)
        return Stop.DONE if fits else Stop.INEXACT

    @cython.cfunc
    @cython.nogil
    def _field(self) -> Stop:
        """Find the field at `position`, and move to the next one."""
        text: const_u8_ptr = self.text
        at: i64 = self.position
        self.first = self.last = at
        if text[at] == ord('"'):
            at += 1
            while text[at] != ord('"') or text[at + 1] == ord('"'):
                if text[at] == 0 or at - self.first > _LONGEST_FIELD:
                    return Stop.NUL if text[at] == 0 and at < self.size else Stop.OPEN_QUOTE
                self.line += text[at] == ord("\n") or (text[at] == ord("\r") and text[at + 1] != ord("\n"))
                at += 1 + (text[at] == ord('"'))
            self.last = at + 1
            at = self._past_blanks(at + 1)
            if self.kinds[text[at]] == ORDINARY and not (self.spaced and at > self.last):
                return Stop.AFTER_QUOTE
        else:
            while self.kinds[text[at]] == ORDINARY:
                while self.kinds[text[at]] == ORDINARY:
                    at += 1
                self.last = at
                at = self._past_blanks(at)
                if self.spaced:
                    break
        self.position = self._past_blanks(at + (self.kinds[text[at]] == SEPARATOR))
        return Stop.DONE if self.last - self.first <= _LONGEST_FIELD else Stop.LONG_FIELD

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _start_row(self) -> cython.bint:
        """Pass any comment lines. False at the end."""
        while self.position < self.size:
            self.row_start, self.row_line = self.position, self.line
            self.position = self._past_blanks(self.position)
            if not self.opens_comment[self.text[self.position]]:
                return True
            after: u8 = self.text[self.position + 1]
            length: i64 = self._line_end(self.position) - self.position
            is_split: cython.bint = (
                not self.spaced and memchr(self.text + self.position, self.mark, length) != cython.NULL
            )
            if after > ord("/") or (after == self.mark and not self.spaced and after != ord("\t")):
                if self.hashtags and (self.spaced or is_split):
                    return True
                self.comment_line = self.comment_line or self.line
            elif is_split:
                if self.split_comments_are_rows:
                    return True
                self.split_comment_line, self.split_comment_start = self.line, self.position
            self._skip_line()
        return False

    @cython.cfunc
    @cython.nogil
    def _opens_remark(self, at: i64) -> cython.bint:
        return self.text[at] in b"#%" and not (self.hashtags and self.text[at + 1] > ord("/"))

    @cython.cfunc
    @cython.nogil
    def _past_blanks(self, at: i64) -> i64:
        while self.kinds[self.text[at]] == BLANK:
            at += 1
        return at

    @cython.cfunc
    @cython.nogil
    def _line_end(self, at: i64) -> i64:
        while at < self.size and self.text[at] != ord("\n") and self.text[at] != ord("\r"):
            at += 1
        return at

    @cython.cfunc
    @cython.nogil
    def _skip_line(self) -> cython.void:
        self._leave_line(self._line_end(self.position))

    @cython.cfunc
    @cython.nogil
    def _leave_line(self, end: i64) -> cython.void:
        if self.text[end] == ord("\r"):
            if self.text[end + 1] == ord("\n"):
                end += 1
            elif self.text[end + 1] == ord("\r") and self.text[end + 2] == ord("\n"):
                end += 2  # CRLF, converted once too often
        self.position = min(end + 1, self.size)
        self.line += 1
