"""NetworkX's adjacency list: a vertex a line, followed by its neighbours."""

import re
from dataclasses import replace

import numpy as np

from mpigraph.columns.evidence import is_fraction
from mpigraph.errors import InputError
from mpigraph.formats.listing import Listing, Request, neighbour_listing
from mpigraph.formats.rows.doubts import label_notes
from mpigraph.formats.signatures import has_networkx_stamp
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.preview import Text


def is_adjlist(text: Text, separator: str) -> bool:
    """Of rows that vary in width: whether every vertex has exactly one line of its own."""
    sample = text.sample(separator)
    if len({row.cells[0] for row in sample}) < len(sample):
        return False
    try:
        rows = _rows(text, separator)
    except InputError:
        return False
    return _first_stray(rows, neighbour_listing("", rows, rows.widths - 1)) is None


def read(text: Text, request: Request) -> Listing:
    is_stamped, is_guessed = has_networkx_stamp(text), request.options.format is None
    if is_stamped:  # there are no further comments, so a later # starts a label
        text = replace(text.without_lines(3), hashtags=True)
    separator = _separator(text, is_stamped)
    sample = text.sample(separator)
    for row in sample:
        if any(cell.startswith("{") for cell in row.cells[1:]):
            raise text.error(
                "this looks like NetworkX's multiline adjacency list, which is not supported", row.line
            )
        if is_guessed and not is_stamped and len(row.cells) == 3 and is_fraction(row.cells[2]):
            raise text.error(
                f"{row.cells[2]} may be a weight; pass --format edgelist or --format adjlist", row.line
            )
    rows = _rows(text, separator)
    listing = neighbour_listing("adjacency list", rows, rows.widths - 1)
    if is_stamped and is_guessed and (stray := _first_stray(rows, listing)) is not None:
        cause = f"{listing.labels[stray]!r} has no line of its own, or two: a label may hold a space"
        raise text.error(f"{cause}; quote such labels, or pass --format adjlist to read it as it stands")
    return listing.noting(*label_notes(rows, listing.labels, sample, (0,), True))


def _separator(text: Text, is_stamped: bool) -> str:
    """Many vertices have no neighbours left to list, so it may take more than the first rows to tell."""
    split = re.compile(rb"(?m)^[^#%\r\n][^\r\n]*?[ \t;,|]++[^ \t;,|\r\n]").search(text.data, text.start)
    shown = text.at(split.start(), text.line) if split else text
    separator = shown.separator()
    if separator == " " and is_stamped and all(row.width == len(row.cells) for row in shown.sample("\t")):
        separator = "\t" if any(len(row.cells) > 1 for row in shown.sample("\t")) else separator
    splits = any(len(row.cells) > 1 for row in shown.sample(separator))
    return separator if splits or not split else "|"


def _rows(text: Text, separator: str) -> Rows:
    return Rows(text, Layout(separator, "l", 1, "a vertex and its neighbours", ragged=True))


def _first_stray(rows: Rows, listing: Listing) -> int | None:
    lines = np.bincount(rows.ids[np.cumsum(rows.widths) - rows.widths], minlength=len(listing.labels))
    return int((lines != 1).argmax()) if (lines != 1).any() else None
