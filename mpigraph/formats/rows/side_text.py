"""The text of a side table: its separator and its header, both judged by where the graph's vertices stand."""

import re
from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from mpigraph.columns.matrices import is_word
from mpigraph.columns.names import is_usual_name, names_the_labels
from mpigraph.columns.sides import names_matrix_columns
from mpigraph.columns.table import is_number
from mpigraph.core.weights import real_weights
from mpigraph.errors import Guess, InputError
from mpigraph.formats.catalog import TABLE_ENDINGS, extension
from mpigraph.formats.rows.header import sampled_table
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.label_spelling import label_of
from mpigraph.formats.text.preview import Row, Text
from mpigraph.formats.text.scanner import NO_LABEL
from mpigraph.interchange.side_tables import SideCells, Vertices

_TITLE_ROWS = 30
_ALL_FIELDS = 2**31
_PADDED_NUMBER = rb'"(?<![^,;\t\r\n]")(?=[ \t]|[-+.,\d]+[ \t])[ \t]*([-+]?\d[\d.,]*|-)[ \t]*"'
_ALIKE = 0.75  # the share of their letters that a misspelt label and the true one have in common


class TextSide:
    def __init__(
        self, text: Text, vertices: Vertices, separator: str | None, labels_a_row: int, is_table: bool
    ) -> None:
        """Unless it `is_table` for sure, it may be a list with one label a line, which may hold spaces."""
        self.name, self._vertices, self.remarks = text.name, vertices, list[str]()
        text = self._without_padding(text)
        self._separator = self._best_separator(text, separator, labels_a_row, is_table)
        text = self._with_hashtags(text)
        header = self._header(text)
        self._body = text.below(header) if header else text
        rows = self._body.sample(self._separator)
        names = header and self._names(text, header, rows)
        self.table = sampled_table(self._body, self._separator, names)
        first = self._whole_row(self._body, rows[0]) if rows else []
        self.width = len(names) if names else len(first)

    def __len__(self) -> int:
        return self._every_row.count

    def cells(self, labels: Sequence[int], numbers: Sequence[int], has_gaps: bool = False) -> SideCells:
        roles = dict.fromkeys(labels, "L" if has_gaps else "l") | dict.fromkeys(numbers, "N")
        # Where spaces separate, a row that is wider than the others has a space in a label, or in a number.
        width = max(self.width if self.table.names else len((self.table.rows or [[]])[0]), max(roles) + 1)
        letters = "".join(roles.get(column, "s") for column in range(width)) + "x"
        expected = "one label a line" if width == 1 else f"rows of {width} fields"
        layout = Layout(self._separator, letters, max(roles) + 1, expected, number="the cell")
        rows = Rows(self._body, layout, as_text=not self._vertices.are_numbers)
        if (is_gap := rows.ids == NO_LABEL).any():
            if is_gap.all():
                raise self.error("no row has a label")
            rows.ids[is_gap] = rows.ids[is_gap.argmin()]  # so that only labels are numbered
        found = rows.number_labels()
        rows.ids[is_gap] = -1
        which = rows.ids.reshape(rows.count, len(labels))[:, np.argsort(np.argsort(labels))]
        values = real_weights(rows.numbers, rows.decimals).astype(np.float64)
        if not self._vertices.are_numbers:
            found = np.array([str(label) for label in found.tolist()], object)
        return SideCells(found, which, values.reshape(rows.count, len(numbers)))

    def place_of(self, row: int) -> str:
        return f"line {self._every_row.line_of(row)}"

    def error(self, cause: str, row: int | None = None) -> InputError:
        return self._body.error(cause) if row is None else self._every_row.error(cause, row)

    @cached_property
    def _every_row(self) -> Rows:
        return Rows(self._body, Layout(self._separator, "s", 1, "a row"))

    def _without_padding(self, text: Text) -> Text:
        """A spreadsheet pads the numbers of accounts, and quotes them with the padding: `" 1,036 "`."""

        def trimmed(cell: re.Match[bytes]) -> bytes:
            return cell[0] if self._vertices(cell[0][1:-1].decode()) else b'"%b"' % cell[1]

        return text.rewritten(_PADDED_NUMBER, trimmed) if re.search(_PADDED_NUMBER, text.data) else text

    def _best_separator(self, text: Text, asked: str | None, labels_a_row: int, is_table: bool) -> str:
        """That of the graph's file, if it splits this one; or else the one that finds most vertices."""
        if asked and len(text.separators) > 1 and any(len(row.cells) > 1 for row in text.sample(asked)):
            return asked
        usual = text.separator()
        by_tabs = text.sample("\t")[-2:]  # below any title
        if usual == " " and by_tabs and all(len(row.cells) > 1 and all(row.cells) for row in by_tabs):
            usual = "\t"
        if usual not in " ,":
            return usual
        rivals = [usual, *text.separators] if is_table else ["\t", usual, *text.separators]
        rows = text.sample(" ")
        if not is_table and not any(is_number(cell) for row in rows for cell in row.cells[1:]):
            if not (rows and len(rows[0].cells) > 1 and all(map(is_usual_name, rows[0].cells[:1]))):
                rivals = [mark for mark in rivals if mark != " "]  # names with spaces, not columns of words

        def vertices_found(mark: str) -> int:
            return sum(
                min(sum(map(self._vertices, row.cells[:_TITLE_ROWS])), labels_a_row)
                for row in text.sample(mark)
            )

        best = max(rivals, key=vertices_found)
        return usual if usual == "," and not vertices_found(best) else best

    def _with_hashtags(self, text: Text) -> Text:
        """A line that starts with # is no comment if that starts a vertex's label."""
        tagged = replace(text, hashtags=True)
        cells = (row.cells[0] for row in tagged.sample(self._separator))
        return tagged if any(cell[:1] in ("#", "%") and self._vertices(cell) for cell in cells) else text

    def _header(self, text: Text) -> Row | None:
        """The row just above the first one with a vertex, unless it may be a row itself."""
        rows = text.sample(self._separator)
        if not rows or text.has_header:
            return rows[0] if rows else None
        for place, row in enumerate(rows[:_TITLE_ROWS]):
            below = rows[place + 1 :]
            if self._heads_matrix(text, row, below) or self._heads_list(text, row, below):
                if place:
                    self.remarks.append("the text above the header is skipped as a title")
                return row
            if self._vertices(row.cells[0]):
                break
        return None

    def _heads_matrix(self, text: Text, row: Row, below: list[Row]) -> bool:
        """A row that starts with a digit is a row of cells, or a trip that is perhaps misspelt."""
        names = self._names(text, row, below)
        is_trip = self._vertices(names[0]) and len(names) <= 3 and any(map(is_number, names[1:]))
        if len(row.cells) == 1:  # a row that was cut short
            return False
        if is_trip or (names[0][:1].isdecimal() and (is_number(names[0]) or not self._vertices(names[0]))):
            return False
        return names_matrix_columns(names, [it.cells for it in below], self._vertices)

    def _heads_list(self, text: Text, row: Row, below: list[Row]) -> bool:
        words, is_vertex = [cell for cell in row.cells if cell], self._vertices
        names = [word for word in words if is_word(word) and (not word[0].isdecimal() or is_usual_name(word))]
        if names != words and (any(map(is_vertex, names)) or not names_the_labels(row.cells)):
            return False
        words = names
        is_usual = any(map(is_usual_name, words))
        if below:
            next_cells = below[0].cells
            lacks_a_corner = row is text.sample(self._separator)[0] and len(row.cells) == len(next_cells) - 1
            is_above_a_row = is_usual and is_vertex(next_cells[0])  # which may be cut short
            width = max(it.width for it in below) if is_above_a_row else below[0].width
            if not (lacks_a_corner or len(next_cells) <= len(row.cells) <= width):
                return False
            is_last_heading = is_usual and not any(map(is_usual_name, next_cells))
            if not (any(map(is_vertex, next_cells)) or is_last_heading):
                return False
        if any(map(is_vertex, words)):  # a graph may have a vertex with the name of a column
            is_ours = extension(text.name) in TABLE_ENDINGS and words[0] in ("vertex", "label")
            is_listed_again = is_ours and any(later.cells[0] == words[0] for later in below)
            is_above_numbers = bool(below) and any(map(is_number, below[0].cells[1:]))
            has_other_names = any(is_usual_name(word) and not is_vertex(word) for word in words)
            return (
                is_listed_again
                or (is_usual and is_above_numbers)
                or (has_other_names and all(map(is_usual_name, words)))
            )
        if is_usual or (below and any(map(is_number, below[0].cells))):
            return (
                is_usual
                or len(row.cells) > 1
                or extension(text.name) in TABLE_ENDINGS
                or text.separators == "\t"
            )
        if len(words) == 1 or not below or any(map(self._is_misspelt, words)):
            return False
        advice = (
            "if it is a row, correct its labels; if not, name the columns as in `origin` and `destination`"
        )
        self.remarks.append(Guess(f"line {row.line} is read as a header, since it has no vertex; {advice}"))
        return True

    def _is_misspelt(self, word: str) -> bool:
        return bool(get_close_matches(word, map(str, self._vertices.graph.labels.tolist()), 1, _ALIKE))

    def _names(self, text: Text, header: Row, below: list[Row]) -> list[str]:
        """R leaves out the name of the first column, which holds those of the rows."""
        names = self._whole_row(text, header)
        while not names[-1]:
            names.pop()
        is_short = bool(below) and len(self._whole_row(text, below[0], is_filled=True)) == len(names) + 1
        return ["", *names] if is_short and names[0] else names

    def _whole_row(self, text: Text, row: Row, is_filled: bool = False) -> list[str]:
        """A sample has only the first cells of a wide one."""
        fields = text.at(row.start, row.line).scanner(self._separator).next_row(_ALL_FIELDS) or []
        while is_filled and not fields[-1]:
            fields.pop()
        return [label_of(field.decode(errors="replace"), self._separator) for field in fields]
