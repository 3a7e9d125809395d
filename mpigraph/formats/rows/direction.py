"""Reads the column of a table that gives each edge its direction."""

import numpy as np

from mpigraph.columns.direction import DirectionColumn, direction_column
from mpigraph.columns.outcome import Reading
from mpigraph.columns.table import MOST_COLUMNS
from mpigraph.core.csr import Array
from mpigraph.errors import InputError
from mpigraph.formats.listing import Listing, Request
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.preview import cells_of


def with_stated_direction(listing: Listing, rows: Rows, reading: Reading, request: Request) -> Listing:
    asked = request.options.directed
    column = direction_column(reading.table, (*reading.ends, reading.weight))
    if column is None or asked is False or (asked and column.is_gephis):
        return listing
    return listing.mixed(_two_way_rows(rows, column), asked)


def _two_way_rows(rows: Rows, column: DirectionColumn) -> Array:
    separator, place = rows.layout.separator, column.place
    try:
        words = Rows(rows.text, Layout(separator, "s" * place + "ls", place + 1, "a direction"))
        return column.two_way(list(map(str, words.number_labels().tolist())))[words.ids]
    except InputError:  # an empty cell, which is no label; such an edge is directed
        scanner = rows.text.scanner(separator)
        lines = map(cells_of, iter(lambda: scanner.next_row(MOST_COLUMNS), None))
        return np.asarray(column.two_way(["".join(row[place : place + 1]) for row in lines if any(row)]))
