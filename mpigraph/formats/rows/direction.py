"""Reads the columns of a table that give each edge its direction."""

import numpy as np

from mpigraph.columns.direction import (
    DirectionColumn,
    cost_columns,
    direction_column,
    lack_of_cost,
    way_back_note,
    with_ways_back,
)
from mpigraph.columns.roles import Roles
from mpigraph.columns.table import MOST_COLUMNS, Table
from mpigraph.core.csr import Array
from mpigraph.core.weights import real_weights
from mpigraph.errors import InputError
from mpigraph.formats.listing import Listing, Request
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.preview import cells_of


def with_stated_direction(listing: Listing, rows: Rows, roles: Roles, request: Request) -> Listing:
    asked, reading = request.options.directed, roles.reading
    if costs := cost_columns(reading.table, roles.weight):
        are_weights = request.wants_weights and roles.weight == costs[0]
        return _by_costs(listing, rows, reading.table, costs, request if are_weights else None).noting(
            way_back_note(reading.table, costs)
        )
    column = direction_column(reading.table, (*reading.ends, reading.weight))
    if column is None or asked is False or (asked and column.is_gephis):
        return listing
    return listing.mixed(_two_way_rows(rows, column), asked)


def _by_costs(
    listing: Listing, rows: Rows, table: Table, costs: tuple[int, int], request: Request | None
) -> Listing:
    """The costs close directions in any case. Given a `request`, they are the weights too."""
    there, back = (_costs(rows, table, place) for place in costs)
    is_closed = np.column_stack([(it.numbers < 0) | (it.numbers == np.inf) for it in (there, back)])
    listing = with_ways_back(listing._replace(directed=True), is_closed, None)
    if request is None:
        return listing
    values = np.column_stack([real_weights(it.numbers, it.decimals) for it in (there, back)])
    return listing._replace(unused=None).weighing(np.where(is_closed, 1, values).ravel(), request.use)


def _costs(rows: Rows, table: Table, place: int) -> Rows:
    layout = Layout(rows.layout.separator, "s" * place + "Ns", place + 1, "a cost each way", number="cost")
    costs = Rows(rows.text, layout)
    if (is_missing := np.isnan(costs.numbers)).any():
        raise costs.error(lack_of_cost(table, place), int(is_missing.argmax()))
    return costs


def _two_way_rows(rows: Rows, column: DirectionColumn) -> Array:
    separator, place = rows.layout.separator, column.place
    try:
        words = Rows(rows.text, Layout(separator, "s" * place + "ls", place + 1, "a direction"))
        return column.two_way(list(map(str, words.number_labels().tolist())))[words.ids]
    except InputError:  # an empty cell, which is no label; such an edge is directed
        scanner = rows.text.scanner(separator)
        lines = map(cells_of, iter(lambda: scanner.next_row(MOST_COLUMNS), None))
        return np.asarray(column.two_way(["".join(row[place : place + 1]) for row in lines if any(row)]))
