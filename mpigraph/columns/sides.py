"""The roles of the columns of a *side table*: a list of vertices, of their weights, of pairs or of trips.

Such a table goes with a graph, so a column of labels is known by its cells being vertices of that graph.
"""

import re
import shlex
from collections.abc import Callable, Sequence
from typing import NamedTuple

from mpigraph.columns import names as naming
from mpigraph.columns.matrices import is_word
from mpigraph.columns.names import (
    AMOUNTS,
    IDS,
    SURE_AMOUNTS,
    VERTEX_NAMES,
    ZONES,
    is_unnamed,
    is_usual_name,
    may_name_an_amount,
    names_a_number,
    names_a_vertex,
    names_something_else,
    plain,
    trip_ends,
    words_of,
)
from mpigraph.columns.table import Doubt, Table, is_missing, is_number, is_whole
from mpigraph.errors import Guess

IsVertex = Callable[[str], bool]
NO_COLUMN = "none"  # as `FILE:none`, for rows that count 1 each
_is_blurred = re.compile(r"[<>≤≥~]=? ?[\d.,]+|\d{1,3}([\s'’]\d{3})+([.,]\d+)?|[\d.,]*[*+]+|\.\.+").fullmatch
_MOST_MARKS = 3  # different words for a suppressed number, such as `c` and `(D)`
_ROWS_COMPARED = 200
_STRAY_WORDS = 0.15  # the share of a matrix's cells that may be faulty; reading it will name the first


class Choice(NamedTuple):
    columns: tuple[int, ...]
    remarks: tuple[str, ...] = ()


def label_column(table: Table, is_vertex: IsVertex, numbers: int | None = None) -> Choice:
    """Any small numbers may be vertices by chance, so names decide. Column `numbers` is known to be none."""
    names = table.names or []

    def says_vertex(column: int) -> bool:
        """`label` and `target` also head classes, which have few values."""
        cells = table.cells(column)
        is_varied = 2 * len(set(cells)) > len(cells)
        return names_a_vertex(names[column]) or (plain(names[column]) in VERTEX_NAMES and is_varied)

    def rank(column: int) -> tuple[bool, ...]:
        name, is_id = names[column], plain(names[column]) in IDS
        is_whole_id = is_id and all(map(is_vertex, table.cells(column)[:_ROWS_COMPARED]))
        is_id = is_id or plain(name) == "personid"  # a vertex, unless a column such as `home` is there
        signs = (
            says_vertex(column) and plain(name) in VERTEX_NAMES,
            says_vertex(column),
            is_whole_id,
            plain(name) in VERTEX_NAMES,
            is_id or not names_a_number(name),
            is_usual_name(name) and not is_id,
            is_id,
        )
        return tuple(not sign for sign in signs)

    possible = [it for it in range(len(names)) if it != numbers]
    fitting = sorted((it for it in possible if _holds_vertices(table, it, is_vertex)), key=rank)
    first = next((it for it in possible if not is_unnamed(names[it])), 0)
    if not fitting:
        return Choice((first,))
    column, *others = fitting

    def is_chance(column: int) -> bool:
        name = names[column]
        return table.holds_numbers(column) and not (is_usual_name(name) or names_a_vertex(name))

    rivals = [it for it in others if not names_a_number(names[it]) and not is_chance(it)]
    if says_vertex(column):
        rivals = [it for it in rivals if says_vertex(it) or not table.holds_numbers(it)]
    if rivals := [it for it in rivals if table.cells(it) != table.cells(column)]:
        doubt = f"{table.shown(column)} is read as the vertices, though {table.shown(rivals[0])} has some too"
        return Choice((column,), (Guess(f"{doubt}; remove the column that is not meant"),))
    if column > first and is_chance(column):
        doubt = f"{table.shown(column)} is read as the vertices, though its name does not say so"
        return Choice((column,), (Guess(f"{doubt}; name the column of vertices `node`"),))
    return Choice((column,))


def weight_columns(table: Table, is_vertex: IsVertex, asked: str | None) -> tuple[Choice, Choice]:
    """The labels, and their weights."""
    names, numbers = table.names or [], None
    if asked not in (None, NO_COLUMN):
        numbers = table.find(asked, "column")
    elif asked is None and len(names) == 2 and is_unnamed(names[0]):  # a vector of R, or a Series
        numbers = 1
    if numbers is not None and numbers < len(names) and names_a_vertex(names[numbers]):
        numbers = None
    labels = label_column(table, is_vertex, numbers)
    return labels, number_column(table, labels.columns, asked, "weights")


def pair_columns(table: Table, is_vertex: IsVertex) -> Choice:
    if not (names := table.names):
        return Choice((0, 1))
    named = list(filter(None, [naming.directed_pair(names), *trip_ends(names)]))
    named += naming.lettered_pairs(names) + naming.numbered_pairs(names)
    for pair in named:
        if all(_holds_vertices(table, end, is_vertex) for end in pair):
            return Choice(pair)
    possible = [it for it, name in enumerate(names) if name and not names_a_number(name)]
    fitting = [it for it in possible if _holds_vertices(table, it, is_vertex)]
    if len(fitting) > 2 and all(map(table.holds_numbers, fitting)):  # a number may be a vertex by chance
        doubt = f"{table.shown(*fitting[:2])} are read as the pairs, but {table.shown(fitting[2])} fits too"
        return Choice(tuple(fitting[:2]), (Guess(f"{doubt}; name two columns `origin` and `destination`"),))
    # If the labels are unknown, reading the likeliest columns will say so.
    for likely in (fitting, *named, possible, range(len(names))):
        if len(likely) == 2:
            return Choice(tuple(likely))
    raise Doubt("it is unclear which two columns hold the pairs; name the columns `origin` and `destination`")


def number_column(table: Table, labels: Sequence[int], asked: str | None, noun: str) -> Choice:
    """The numbers beside the labels. Only beside a single column of labels must there be some."""
    if asked == NO_COLUMN:
        return Choice(())
    if asked is not None:
        if (column := table.find(asked, "column")) in labels:
            raise Doubt(f"column {asked!r} holds the vertices, not the {noun}")
        return Choice((column,))
    others = [it for it in range(table.width) if it not in labels]
    numeric = [it for it in others if table.holds_numbers(it)]
    if not (names := table.names):
        doubt = f"{table.shown(*others[:1] or [0])} is read as the {noun}, though others hold numbers too"
        return Choice(
            tuple(others[:1]), (Guess(f"{doubt}; {_how_to_pick(table, others[0])}"),) if numeric[1:] else ()
        )
    names = names + [""] * (table.width - len(names))
    clean = numeric
    numeric = [it for it in others if it in clean or _holds_spoilt_numbers(table, it, names[it])]
    plausible = [it for it in numeric if names[it] and not names_something_else(names[it])]
    if not plausible and "y" not in map(plain, names):  # then `x` is R's name for any values
        plausible = [it for it in numeric if names[it] == "x"]
    named = (
        [it for it in others if plain(names[it]) == "weight" and len(labels) < 2]
        or [it for it in others if plain(names[it]) in SURE_AMOUNTS]
        or [it for it in plausible if not AMOUNTS.isdisjoint(words_of(names[it]))]
    )
    likely = named or [it for it in plausible if it in clean or it == plausible[0]]
    advice = _how_to_pick(table, likely[0]) if likely else ""
    if not named and len(labels) != 1:
        advice += f", or {_how_to_count(table, labels)}"
    if len(likely) > 1:
        raise Doubt(f"{table.shown(*likely)} may each hold the {noun}; {advice}")
    if likely and not named and len(labels) != 1:
        doubt = f"{table.shown(*likely)} is read as the {noun}, though its name does not say so"
        return Choice(tuple(likely), (Guess(f"{doubt}; {advice}"),))
    return Choice(tuple(likely)) if likely else _without_numbers(table, labels, numeric, noun)


def zone_doubts(table: Table, columns: Sequence[int]) -> list[str]:
    """For a graph whose vertices are numbers, which the numbers of zones would match by chance."""
    names = table.names or []
    if not (zones := [it for it in columns if it < len(names) and not ZONES.isdisjoint(words_of(names[it]))]):
        return []
    doubt = f"the zones in {table.shown(*zones)} are taken as the vertices with the same numbers"
    return [
        Guess(f"{doubt}; put each zone's vertex there instead, and write `node` for `zone` in the header")
    ]


def names_matrix_columns(names: Sequence[str], rows: Sequence[Sequence[str]], is_vertex: IsVertex) -> bool:
    """Whether this is the header of a matrix: vertices above numbers, perhaps with a corner and a total."""
    cells = [cell for row in rows[:_ROWS_COMPARED] for cell in row[1:_ROWS_COMPARED]]
    if not rows or sum(map(is_word, cells)) > _STRAY_WORDS * len(cells):
        return False
    corner, top = names[0], [name for name in names[1:] if not naming.is_margin(name)]
    if not top or not all(top):
        return False
    left = {row[0].casefold() for row in rows}
    known = sum(is_vertex(name) or name.casefold() in left for name in top)
    if corner and not is_vertex(corner) and naming.directed_pair(names):
        return False
    are_unknown_ids = len(top) > 2 and all(map(is_whole, top)) and not is_vertex(corner)
    return 2 * known > len(top) or are_unknown_ids


def _without_numbers(table: Table, labels: Sequence[int], numeric: list[int], noun: str) -> Choice:
    names = table.names or []
    numeric = [it for it in numeric if table.name_of(it)]
    doubtful = [it for it in numeric if may_name_an_amount(names[it])]
    if len(labels) == 1 and len(doubtful) == 1:
        doubt = f"{table.shown(*doubtful)} is read as the {noun}, though its name speaks against that"
        return Choice(tuple(doubtful), (Guess(f"{doubt}; {_how_to_pick(table, doubtful[0])}"),))
    if len(labels) == 1 and table.rows:
        cause = (
            f"the name of {table.shown(*numeric)} speaks against that" if numeric else "none holds numbers"
        )
        advice = f"; {_how_to_pick(table, (doubtful or numeric)[0])}" if numeric else ""
        raise Doubt(f"no column is read as the {noun}, since {cause}{advice}")
    if len(labels) == 1 or not numeric:
        return Choice(())
    remark = f"each row counts as 1, since {table.shown(*numeric)} name{'' if numeric[1:] else 's'} no amount"
    if not doubtful:
        return Choice((), (remark,))
    if table.is_frame:
        advice = f"{_how_to_count(table, labels)}, or {_how_to_pick(table, doubtful[0])}"
    else:
        column = "COLUMN" if doubtful[1:] else _as_typed(table, doubtful[0])
        advice = f"put :{NO_COLUMN} after the file's name if that is right, or :{column} to pick the {noun}"
    return Choice((), (Guess(f"{remark}; {advice}"),))


def _how_to_pick(table: Table, column: int) -> str:
    if table.is_frame:
        return "name the column that is meant `weight`, and no other"
    return f"put :{_as_typed(table, column)} after the file's name to pick that column"


def _how_to_count(table: Table, labels: Sequence[int]) -> str:
    how = "keep only the columns of vertices" if table.is_frame else f":{NO_COLUMN}"
    return f"{how} to count each {'row' if labels else 'point'} as 1"


def _as_typed(table: Table, column: int) -> str:
    return shlex.quote(table.name_of(column) or str(column + 1))


def _holds_spoilt_numbers(table: Table, column: int, name: str) -> bool:
    """Amounts with cells such as `*`, `<5` or `1 500`, which reading must refuse rather than pass over."""
    cells = {cell for cell in table.cells(column) if not is_missing(cell)}
    words = {cell for cell in cells if not (is_number(cell) or _is_blurred(cell))}
    has_numbers = len(words) < len(cells)
    if words_of(name)[-1] in AMOUNTS or (has_numbers and not AMOUNTS.isdisjoint(words_of(name))):
        return True
    return has_numbers and len(words) <= _MOST_MARKS


def _holds_vertices(table: Table, column: int, is_vertex: IsVertex) -> bool:
    cells = [cell for cell in table.cells(column)[:_ROWS_COMPARED] if is_vertex(cell) or not is_missing(cell)]
    return not table.rows or 2 * sum(map(is_vertex, cells)) > len(cells)
