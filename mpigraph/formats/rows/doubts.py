"""Rows and labels that are valid, but perhaps not what the file's author meant."""

import re
import unicodedata
from dataclasses import replace
from typing import Any

import numpy as np

from mpigraph.columns.table import Table, is_number, is_whole
from mpigraph.core.csr import Array
from mpigraph.errors import Guess
from mpigraph.formats.listing import Listing, Request
from mpigraph.formats.rows.header import Header
from mpigraph.formats.text.full_scan import Rows
from mpigraph.formats.text.preview import Row, Text

_MOST_LABELS = 100_000  # that are compared with each other
_MANY_EDGES = 20
_NO_VALUE = r"nan|n/?a|null|none|-?inf(inity)?|#[a-z/0]+[!?]?|\?"
_ODD_INTEGER = r"[0-9]{1,3}([,\s'][0-9]{3})+|[1-9][0-9]{0,2}\.(?!000)[0-9]{3}|[０-９]+"


def ragged_rows(sample: list[Row]) -> Row | None:
    """The first row of another width, if the rows could each list a vertex and its neighbours."""
    cells = [cell for row in sample for cell in row.cells]
    numbered = sum(map(bool, map(is_whole, cells)))
    is_of_one_kind = numbered == len(cells) or not any(map(is_number, cells))
    if is_of_one_kind and len({row.cells[0] for row in sample}) == len(sample):
        return next((row for row in sample if len(row.cells) != len(sample[0].cells)), None)
    return None


def has_hashtags_below_header(header: Header, body: Text) -> bool:
    """`#ai,#ml` is a row, but `#1,2` among numbered vertices is one that was commented out."""
    firsts = [row.cells[0] for row in body.sample(header.separator)]
    is_numbered = bool(firsts) and all(map(is_whole, firsts))
    return header.row is not None and header.separator != " " and not is_numbered


def marks_that_start_labels(labels: Array, rows: Rows, has_header: bool) -> dict[str, Any]:
    """How to scan the text again, if the labels show that some of its comments were rows."""
    marks = {}
    if rows.glued_comment_line and not has_header and _has_hashtags_among(labels, rows):
        marks["hashtags"] = True
    if labels.dtype == object and (row := _skipped_row(rows, has_header)) and row.cells[0] in labels:
        marks["split_comments_are_rows"] = True
    return marks


def skipped_row_warnings(rows: Rows, has_header: bool) -> list[str]:
    if row := _skipped_row(rows, has_header):
        advice = "if it is an edge, quote labels that start with # or %"
        return [f"line {row.line} has the fields of a row, but is read as a comment; {advice}"]
    return []


def _skipped_row(rows: Rows, has_header: bool) -> Row | None:
    """A comment among the rows, such as `% fat,b`, that is wide enough to be one of them."""
    row, sample = rows.split_comment(), rows.text.sample(rows.layout.separator)
    is_among_rows = row and (has_header or (sample and row.line > sample[0].line))
    return row if row and is_among_rows and len(row.cells) >= rows.layout.least else None


def has_bare_na_among_quoted_names(rows: Rows) -> bool:
    """R quotes every name, and writes a missing one as NA without quotes."""
    sample = rows.text.sample(rows.layout.separator)
    if not any(b'"' in rows.text.data[row.start : row.end] for row in sample):
        return False
    return bare_labels(rows) == [b"NA"] != rows.fields_of_labels()


def bare_labels(rows: Rows) -> list[bytes]:
    return [field for field in rows.fields_of_labels() if not field.startswith(b'"')]


def _has_hashtags_among(labels: Array, rows: Rows) -> bool:
    """Whether the lines that were skipped as comments are most rows, or start as labels elsewhere do."""
    separator = rows.layout.separator
    sample, with_tags = rows.text.sample(separator), replace(rows.text, hashtags=True).sample(separator)
    tagged = [row for row in with_tags if rows.text.data[row.start] in b"#%"]
    if 2 * len(tagged) >= max(len(with_tags), 3) and len({len(row.cells) for row in with_tags}) == 1:
        return not any(is_number(row.cells[0].lstrip("#%")) for row in with_tags)
    is_quoted = any(re.search(rb'"[#%]', rows.text.data[row.start : row.end]) for row in sample)
    return labels.dtype == object and not is_quoted and any(label[:1] in "#%" for label in labels.tolist())


def first_row_notes(rows: Rows, listing: Listing, weight: int | None, request: Request) -> list[str]:
    """The first row is an edge; say so where it could pass for something else."""
    sample = rows.text.sample(rows.layout.separator)
    if not sample:
        return []
    first, edges, notes = sample[0], len(listing.tails), []
    if weight is None and request.wants_weights and len(first.cells) == 3 and not is_number(first.cells[2]):
        notes.append("column 3 holds no weights, so the graph has none")
    counts, as_edge = first.counts(), f"line {first.line} is read as an edge"
    skip = f"pass --skip-rows {first.next_line - 1}"
    if len(counts) == 2 and counts[1] == edges - 1 > 2 and listing.labels[-1] == counts[0]:
        notes.append(
            Guess(f"{as_edge}; if it holds the counts, pass --format counted, or else --format edgelist")
        )
    elif edges == 2 == len(counts) and counts[0] == 0 and sample[-1].counts()[1:] == [0]:
        notes.append(Guess("the two rows are read as edges; pass --format matrix or --format edgelist"))
    elif len(counts) > 2 and counts == list(range(len(counts))) and rows.layout.separator == ",":
        notes.append(
            Guess(f"{as_edge}; if it is the header of a data frame, {skip}, or else --format edgelist")
        )
    elif listing.labels.dtype == object and edges > 2 and not any(map(is_number, first.cells)):
        uses = np.bincount(rows.ids)
        is_apart = (uses[listing.tails] == 1) & (uses[listing.heads] == 1)
        if (
            is_apart[0]
            and edges >= _MANY_EDGES
            and 100 * (is_apart.sum() - 1) < edges
            and rows.layout.separator != " "
        ):
            advice = f"{skip} if it is a header, or --format edgelist if it is an edge"
            words = Table(None, [first.cells]).first_row()
            raise rows.text.error(f"{words}, and no other row uses its words; {advice}", first.line)
        if is_apart[0]:
            notes.append(Guess(f"{as_edge}; if it is a header, {skip}, or else --format edgelist"))
    return notes


def label_notes(
    rows: Rows, labels: Array, sample: list[Row], ends: tuple[int, ...], forced: bool
) -> list[str]:
    """Unless the format is `forced`, this refuses what can only be a damaged id among numbered vertices."""
    notes = []
    first_line = sample[0].line if sample else 0
    is_among_rows = rows.layout.separator != " " or rows.glued_comment_line > first_line
    if rows.glued_comment_line and (labels.dtype == object or is_among_rows):
        remark = f"line {rows.glued_comment_line} is read as a comment; quote labels that start with # or %"
        notes.append(Guess(remark) if rows.glued_comment_line > first_line else remark)
    if labels.dtype != object or rows.first_name is None:
        return notes
    cells = [row.cells[end] for row in sample for end in ends if end < len(row.cells)]
    if 2 * sum(bool(is_whole(cell)) for cell in cells) >= len(cells):
        if not forced:
            _refuse_damaged_ids(rows, labels)
        line, field = rows.first_name
        notes.append(f"labels are read as text, because line {line} has {field!r}")
    seen: dict[str, str] = {}
    for label in labels[:_MOST_LABELS].tolist():
        twin = seen.setdefault(unicodedata.normalize("NFKC", label).casefold().strip(". "), label)
        if twin != label:
            return [*notes, f"{twin!r} and {label!r} are different vertices"]
    return notes


def _refuse_damaged_ids(rows: Rows, labels: Array) -> None:
    names = [label for label in labels.tolist() if not is_whole(label)]
    damaged = re.compile(f"{_NO_VALUE}|{_ODD_INTEGER}", re.IGNORECASE)
    if names and all(map(damaged.fullmatch, names)):
        cause = f"{names[0]!r} stands among numbered vertices, but is no plain integer"
        raise rows.text.error(
            f"{cause}; correct it, or name the --format to keep it as text", rows.line_of_name(names[0])
        )
