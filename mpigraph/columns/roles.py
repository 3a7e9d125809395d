"""Gives the columns of a file, or the attributes of its edges, their roles, and says what was chosen."""

from collections.abc import Sequence
from typing import NamedTuple

from mpigraph.columns.direction import cost_columns
from mpigraph.columns.ends import EndColumns, asked_ends, find_ends
from mpigraph.columns.evidence import Column
from mpigraph.columns.names import is_weight_name, names_an_id, names_no_quantity, plain, weight_columns
from mpigraph.columns.outcome import Reading
from mpigraph.columns.table import Doubt, Table, is_number, some_of
from mpigraph.errors import Guess


class Asked(NamedTuple):
    """What the user's flags and the job want of a table."""

    ends: Sequence[str | int] | None
    weight: str | int | None
    is_edge_list: bool  # by --format
    wants_weights: bool
    uses_weights: bool  # as lengths, if there are any
    needs_weights: bool


class Roles(NamedTuple):
    ends: tuple[int, int]
    weight: int | None
    notes: list[str]
    used: str | None  # for the summary
    reading: Reading


def assign_roles(table: Table, asked: Asked, is_plain: bool = False, has_row_of_names: bool = False) -> Roles:
    """A table `is_plain` if its file says that the first two columns are the ends."""
    if asked.ends is not None:
        found = asked_ends(table, asked.ends)
    else:
        found = EndColumns((0, 1), is_named=True) if is_plain else _ends(table, asked)
    ends, notes = found.columns, [found.note] if found.note else []
    if asked.weight is not None:
        weight = asked_weight(table, ends, asked.weight)
    else:
        weight = _weight(table, ends, asked, has_row_of_names)
        if asked.uses_weights and weight is not None and names_no_quantity(table.name_of(weight) or ""):
            taken = f"{table.shown(weight)} is taken as the weight, though its name speaks against that"
            notes.append(Guess(f"{taken}; name the weight with {table.weight_flag}"))
        if asked.wants_weights:
            notes += passed_over(table, [*ends, *([] if weight is None else [weight])], weight is not None)
    is_named = found.is_named or asked.is_edge_list
    reading = Reading(table, ends, asked.ends is not None, weight if asked.wants_weights else None, is_named)
    used = [*ends, *([] if reading.weight is None else [reading.weight])]
    return Roles(ends, weight, notes, table.shown(*used) if table.width > 3 else None, reading)


def _ends(table: Table, asked: Asked) -> EndColumns:
    try:
        return find_ends(table)
    except Doubt as doubt:
        if not asked.is_edge_list or table.names:
            raise
        return EndColumns((0, 1), f"columns 1 and 2 are read as the ends, although {doubt}")


def _weight(table: Table, ends: tuple[int, int], asked: Asked, has_row_of_names: bool) -> int | None:
    named, has_row_of_names = named_weights(table, ends), has_row_of_names and table.has_own_names
    after = column_after(table, ends)
    # A comment may name only some columns, but one that it calls an id is no weight.
    has_row_of_names |= after is not None and names_an_id(table.name_of(after) or "")
    if asked.needs_weights and not named and (only := only_other_column(table, ends)) is not None:
        return only
    if asked.wants_weights and (len(named) > 1 or (has_row_of_names and not named and asked.needs_weights)):
        raise weight_doubt(table, named)
    if named or has_row_of_names or after is None:
        return named[0] if named else None
    is_numeric = any(map(is_number, table.cells(after)[:100])) and (
        len(table.rows[0]) > after or not table.is_spaced
    )
    return after if is_numeric or asked.needs_weights else None  # if it is needed, the scanner names the line


def weight_attribute(examples: dict[str, str], asked: Asked) -> tuple[str | None, list[str]]:
    """Its name, and notes. `examples` has one value of each attribute; their names count as columns' do."""
    names = list(examples)
    table = Table(names, [list(examples.values())], noun="attribute")
    if asked.weight is not None:
        alike = [name for name in names if name.lower() == str(asked.weight).lower()]
        if not alike:
            raise Doubt(f"no edge has the attribute {asked.weight!r}; there are: {some_of(names) or 'none'}")
        return str(asked.weight) if asked.weight in alike else alike[0], []
    named = named_weights(table, ())
    usual = [it for it in named if names[it].lower() in ("weight", "value")]  # `value` is GML's word
    named = usual[:1] or named
    if len(named) > 1 and asked.uses_weights:
        raise weight_doubt(table, named)
    used = named if len(named) == 1 else []
    notes = passed_over(table, used, bool(used)) if asked.wants_weights else []
    return names[used[0]] if used else None, notes


def asked_weight(table: Table, ends: Sequence[int], asked: object) -> int | None:
    if not table.width:
        return None
    if (column := table.find(asked, "weight column")) in ends:
        raise Doubt(f"weight column {asked!r} holds the vertices")
    return column


def named_weights(table: Table, ends: Sequence[int]) -> list[int]:
    """More than one is a doubt. A column of words is none, unless it is named `weight`."""
    if costs := cost_columns(table, None):
        return [costs[0]]
    names = ["" if column in ends else name for column, name in enumerate(table.names or [])]

    def may_weigh(column: int) -> bool:
        if not any(table.cells(column)):
            return not (table.rows and table.is_complete)
        return table.holds_numbers(column) or plain(names[column]) == "weight"

    return weight_columns(
        [name if is_weight_name(name) and may_weigh(it) else "" for it, name in enumerate(names)]
    )


def column_after(table: Table, ends: Sequence[int]) -> int | None:
    """Where the weights stand if no name says: next to two neighbouring ends."""
    return max(ends) + 1 if abs(ends[0] - ends[1]) == 1 and table.rows else None


def only_other_column(table: Table, ends: Sequence[int]) -> int | None:
    """The one column beside the ends and any row numbers, if it holds numbers."""
    others = [it for it in range(table.width) if it not in ends]
    others = others if len(others) == 1 else [it for it in others if not _numbers_rows(table, it)]
    return others[0] if len(others) == 1 and table.holds_numbers(others[0]) else None


def weight_doubt(table: Table, named: list[int]) -> Doubt:
    cause = (
        f"several {table.noun}s may hold the weights" if named else f"no {table.noun} is named as the weight"
    )
    names = table.names or []
    choices = [names[column] for column in named] or names
    return Doubt(f"{cause}; pick one of {some_of(choices)} with {table.weight_flag}")


def passed_over(table: Table, used: Sequence[int], has_weights: bool) -> list[str]:
    """A note, if there are further columns of numbers."""
    used = [*used, *(cost_columns(table, None) or ())]
    unused = [
        column
        for column in range(table.width)
        if column not in used and table.holds_numbers(column) and not _numbers_rows(table, column)
    ]
    if not unused:
        return []
    is_one = len(unused) == 1
    fate = "is unused" if is_one else "are unused"
    lack = "" if has_weights else ", so the graph has no weights"
    advice = f"{table.weight_flag} would take weights from {'it' if is_one else 'one'}"
    return [f"{table.shown(*unused)} {fate}{lack}; {advice}"]


def _numbers_rows(table: Table, column: int) -> bool:
    if column in table.levels and not table.name_of(column):
        return True
    return column == 0 and table.noun == "column" and len(table.rows) > 1 and Column(table, 0).counts_rows
