"""Which column or attribute holds the weights, and what to say of the numbers that are passed over."""

from collections.abc import Sequence

from mpigraph.columns.direction import cost_columns
from mpigraph.columns.evidence import Column
from mpigraph.columns.names import is_weight_name, plain, weight_columns
from mpigraph.columns.table import Doubt, Table, some_of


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
