"""Rows with only one end, as the top of a hierarchy has. Such a row adds its vertex, and no edge."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from mpigraph.columns.outcome import lone_note
from mpigraph.columns.table import is_missing, is_whole
from mpigraph.core.csr import Array
from mpigraph.errors import Guess, InputError
from mpigraph.formats.rows.doubts import bare_labels, has_bare_na_among_quoted_names
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.preview import Text
from mpigraph.formats.text.scanner import NO_LABEL

Scanned = tuple[Rows, Array, Array | None]  # the rows, their labels, and which of them have one end


def scanned(text: Text, layout: Layout, may_guess: bool) -> Scanned:
    """An empty cell is no end. Nor is a word such as NA, where it cannot be a name and we `may_guess`."""
    try:
        rows = Rows(text, layout)
    except InputError:
        for is_from_r in (False, True) if may_guess else (False,):
            with suppress(InputError):
                found = _with_gaps(replace(text, bare_na_is_missing=is_from_r), layout)
                if found and (not is_from_r or not bare_labels(found[0])):
                    return found
        raise
    is_from_r = may_guess and has_bare_na_among_quoted_names(rows)
    labels = rows.number_labels()
    if is_from_r or (may_guess and _are_numbers_with_gaps(rows, labels)):
        return _with_gaps(replace(text, bare_na_is_missing=is_from_r), layout) or (rows, labels, None)
    return rows, labels, None


def remark(rows: Rows, is_lone: Array, ends: tuple[int, int], flags: str) -> str:
    """`flags` would make a vertex of a word for a missing end."""
    line = rows.line_of(int(is_lone.argmax()))
    first = rows.text.without_lines(line - rows.text.line).sample(rows.layout.separator)[0].cells
    note = f"{lone_note(int(is_lone.sum()))}; the first is line {line}"
    if words := [first[end] for end in ends if end < len(first) and first[end] and is_missing(first[end])]:
        return Guess(f"{note}, where {words[-1]} is read as a missing end; {flags} makes it a vertex")
    return note


def _are_numbers_with_gaps(rows: Rows, labels: Array) -> bool:
    if not (rows.first_name and is_missing(rows.first_name[1])):
        return False
    return all(is_whole(label) or is_missing(label) for label in labels.tolist())


def _with_gaps(text: Text, layout: Layout) -> Scanned | None:
    """The missing end of a row becomes its other end, so that the row is a loop, whose weight is not read."""
    rows = Rows(text, layout._replace(roles=layout.roles.replace("l", "L").replace("n", "N")))
    ends = rows.ids.reshape(-1, 2)
    is_gap = ends == NO_LABEL
    if not is_gap.any() or is_gap.all(axis=1).any():
        return None
    np.copyto(ends, ends[:, ::-1].copy(), where=is_gap)
    return rows, rows.number_labels(), is_gap.any(axis=1)
