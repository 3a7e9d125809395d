"""Cytoscape's SIF: a vertex, a relation and any number of neighbours; or a vertex alone."""

import re
from dataclasses import replace

import numpy as np

from mpigraph.columns.names import directed_pair, numbered_pairs, plain
from mpigraph.columns.table import is_number
from mpigraph.formats.listing import Listing, Request, neighbour_listing
from mpigraph.formats.rows.doubts import label_notes
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.preview import Text

_names_relation = re.compile(r"(interaction|relation(ship)?|edge|link|)(type)?").fullmatch


def read(text: Text, request: Request) -> Listing:
    separator = "\t" if text.data.find(b"\t", text.start) >= 0 else " "  # with tabs, names may hold spaces
    text = replace(text, hashtags=True)
    sample = text.sample(separator)
    relations = {row.cells[1] for row in sample if len(row.cells) > 2}
    if request.options.format is None and len(relations) > 3 and all(map(is_number, relations)):
        raise text.error(
            "the second column holds numbers, not relations; pass --format edgelist or --format sif"
        )
    notes = []
    if len(sample) > 1 and _is_header(sample[0].cells, [row.cells for row in sample[1:]]):
        if len(sample[0].cells) > 3:
            cause = "the header names further columns, which SIF would take for neighbours"
            raise text.error(f"{cause}; pass --columns 1 3", sample[0].line)
        notes.append(f"line {sample[0].line} is read as a header")
        text = text.below(sample[0])
    expected = "a vertex, a relation and its neighbours"
    rows = Rows(text, Layout(separator, "lsl", 1, expected, ragged=True))
    if (is_short := rows.widths == 2).any():
        raise rows.error(f"expected {expected}, but found 2 fields", int(is_short.argmax()))
    listing = neighbour_listing("SIF", rows, np.maximum(rows.widths - 2, 0))
    return listing.noting(*notes, *label_notes(rows, listing.labels, sample, (0, 2), True))


def _is_header(cells: list[str], below: list[list[str]]) -> bool:
    is_named = (0, 2) in (directed_pair(cells), *numbered_pairs(cells)) and _names_relation(plain(cells[1]))
    return bool(is_named) and not set(cells) & {cell for row in below for cell in row}
