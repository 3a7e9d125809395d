"""Gives the columns of an edge list their roles, and says what was chosen."""

from typing import NamedTuple

from mpigraph.formats.listing import Request
from mpigraph.tabular.ends import Ends, asked_ends, find_ends
from mpigraph.tabular.outcome import Reading
from mpigraph.tabular.table import Doubt, Table, is_number
from mpigraph.tabular.weights import asked_weight, column_after, named_weights, passed_over, weight_doubt


class Roles(NamedTuple):
    ends: tuple[int, int]
    weight: int | None
    notes: list[str]
    used: str | None  # for the summary
    reading: Reading


def assign_roles(
    table: Table, request: Request, is_plain: bool = False, has_row_of_names: bool = False
) -> Roles:
    """A table `is_plain` if its file says that the first two columns are the ends."""
    asked = request.options.columns
    ends, note = (
        asked_ends(table, asked) if asked is not None else Ends((0, 1)) if is_plain else _ends(table, request)
    )
    notes = [note] if note else []
    if request.options.weight_column is not None:
        weight = asked_weight(table, ends, request.options.weight_column)
    else:
        weight = _weight(table, ends, request, has_row_of_names)
        if request.wants_weights:
            notes += passed_over(table, [*ends, *([] if weight is None else [weight])], weight is not None)
    used = [*ends, *([weight] if weight is not None and request.wants_weights else [])]
    reading = Reading(table, ends, asked is not None, weight if request.wants_weights else None)
    return Roles(ends, weight, notes, table.shown(*used) if table.width > 3 else None, reading)


def _ends(table: Table, request: Request) -> Ends:
    try:
        return find_ends(table)
    except Doubt as doubt:
        if request.options.format != "edgelist" or table.names:
            raise
        return Ends((0, 1), f"columns 1 and 2 are read as the ends, although {doubt}")


def _weight(table: Table, ends: tuple[int, int], request: Request, has_row_of_names: bool) -> int | None:
    named, has_row_of_names = named_weights(table, ends), has_row_of_names and table.has_own_names
    is_needed = request.use.is_needed
    if request.wants_weights and (len(named) > 1 or (has_row_of_names and not named and is_needed)):
        raise weight_doubt(table, named)
    if named or has_row_of_names or (after := column_after(table, ends)) is None:
        return named[0] if named else None
    is_numeric = any(map(is_number, table.cells(after)[:100])) and (
        len(table.rows[0]) > after or not table.is_spaced
    )
    return after if is_numeric or is_needed else None  # where it is needed, the scanner names the line
