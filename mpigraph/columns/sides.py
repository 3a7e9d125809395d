"""The roles of the columns of a *side table*: a list of vertices, of their weights, of pairs or of trips.

Such a table goes with a graph, so a column of labels is known by its cells being vertices of that graph.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from mpigraph.columns import names as naming
from mpigraph.columns.names import plain, words_of
from mpigraph.columns.square import is_word
from mpigraph.columns.table import Doubt, Table, is_missing, is_whole
from mpigraph.errors import Guess

IsVertex = Callable[[str], bool]
_VERTEX_NAMES = (
    "vertex vertices node nodes nodeid label labels name source sources target targets order id ids".split()
)
_TRIP_ENDS = [("o", "d"), ("home", "work")]
_SURE_AMOUNTS = "amount trips flow demand count volume weight value".split()
_AMOUNTS = {
    *_SURE_AMOUNTS,
    *"flows n freq frequency total passengers commuters journeys people persons".split(),
}
_MEASURES = set(
    "distance dist length len km miles time duration minutes seconds cost fare price speed".split()
)
_ZONES = {"zone", "zones", "zoneid", "taz"}
_ROWS_COMPARED = 200
_STRAY_WORDS = 0.15  # the share of a matrix's cells that may be faulty; reading it will name the first


class Choice(NamedTuple):
    columns: tuple[int, ...]
    remarks: tuple[str, ...] = ()


def is_usual_name(name: str) -> bool:
    words = {plain(name), *words_of(name)}
    usual = (*_VERTEX_NAMES, *_AMOUNTS, *_ZONES, *naming.ROLES, *naming.TAILS, *naming.HEADS, "home", "work")
    return not words.isdisjoint(usual)


def label_column(table: Table, is_vertex: IsVertex, asked: str | None = None) -> Choice:
    """The first that holds vertices. Row numbers and ids may do so by chance, so they come last."""
    if asked is not None:
        return Choice((table.find(asked, "column"),))
    names = [plain(name) for name in table.names or []]

    def rank(column: int) -> tuple[bool, ...]:
        name = (table.names or [])[column]
        is_unusual = names[column] not in _VERTEX_NAMES, not is_usual_name(name)
        return _names_a_number(name), *is_unusual, names[column].startswith("id")

    fitting = [it for it in sorted(range(len(names)), key=rank) if _holds_vertices(table, it, is_vertex)]
    column = fitting[0] if fitting else next((it for it, name in enumerate(names) if name), 0)
    rivals = [it for it in fitting[1:] if not rank(it)[0] and not names[it].startswith("id")]
    rivals = [it for it in rivals if not rank(it)[2] or not table.holds_numbers(it)]
    if rivals := [it for it in rivals if table.cells(it) != table.cells(column)]:
        doubt = f"{table.shown(column)} is read as the vertices, though {table.shown(rivals[0])} has some too"
        return Choice((column,), (Guess(f"{doubt}; remove the column that is not meant"),))
    return Choice((column,))


def pair_columns(table: Table, is_vertex: IsVertex) -> Choice:
    if not (names := table.names):
        return Choice((0, 1))
    named = list(filter(None, [naming.directed_pair(names), *_trip_ends(names)]))
    named += naming.lettered_pairs(names) + naming.numbered_pairs(names)
    for pair in named:
        if all(_holds_vertices(table, end, is_vertex) for end in pair):
            return Choice(pair)
    possible = [it for it, name in enumerate(names) if name and not _names_a_number(name)]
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
    plausible = [it for it in numeric if names[it] and not _names_something_else(names[it])]
    named = (
        [it for it in others if plain(names[it]) == "weight" and len(labels) < 2]
        or [it for it in others if plain(names[it]) in _SURE_AMOUNTS]
        or [it for it in plausible if not _AMOUNTS.isdisjoint(words_of(names[it]))]
    )
    if len(likely := named or plausible) > 1:
        raise Doubt(f"{table.shown(*likely)} may each hold the {noun}; {_how_to_pick(table, likely[0])}")
    if likely and not named and len(labels) != 1:
        doubt = f"{table.shown(*likely)} is read as the {noun}, though its name does not say so"
        return Choice(tuple(likely), (Guess(f"{doubt}; {_how_to_pick(table, likely[0])}"),))
    return Choice(tuple(likely)) if likely else _without_numbers(table, labels, numeric, noun)


def zone_doubts(table: Table, columns: Sequence[int]) -> list[str]:
    """For a graph whose vertices are numbers, which the numbers of zones would match by chance."""
    names = table.names or []
    if not (
        zones := [it for it in columns if it < len(names) and not _ZONES.isdisjoint(words_of(names[it]))]
    ):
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
    measures = [it for it in numeric if not naming.names_no_quantity(names[it])]
    if len(labels) == 1 and table.rows:
        cause = (
            f"the name of {table.shown(*numeric)} speaks against that" if numeric else "none holds numbers"
        )
        advice = f"; {_how_to_pick(table, (measures or numeric)[0])}" if numeric else ""
        raise Doubt(f"no column is read as the {noun}, since {cause}{advice}")
    if len(labels) == 1 or not numeric:
        return Choice(())
    remark = f"each row counts as 1, since {table.shown(*numeric)} names no amount"
    return Choice(
        (), (Guess(f"{remark}; if it is one, {_how_to_pick(table, measures[0])}") if measures else remark,)
    )


def _how_to_pick(table: Table, column: int) -> str:
    if table.is_frame:
        return "name the column that is meant `weight`, and no other"
    return f"put :{table.name_of(column) or column + 1} after the file's name to pick that column"


def _trip_ends(names: Sequence[str]) -> list[tuple[int, int]]:
    """Such as `o_zone_id` and `d_zone_id`."""
    parts = list(map(words_of, names))
    return [
        (column, parts.index([head, *name[1:]]))
        for tail, head in _TRIP_ENDS
        for column, name in enumerate(parts)
        if name[0] == tail and [head, *name[1:]] in parts
    ]


def _holds_vertices(table: Table, column: int, is_vertex: IsVertex) -> bool:
    cells = [cell for cell in table.cells(column)[:_ROWS_COMPARED] if is_vertex(cell) or not is_missing(cell)]
    return not table.rows or 2 * sum(map(is_vertex, cells)) > len(cells)


def _names_a_number(name: str) -> bool:
    words = words_of(name)
    is_row_id = words[0] in ("trip", "person", "household", "id") and naming.names_no_quantity(name)
    return (
        is_row_id
        or naming.is_no_end(name)
        or not (_AMOUNTS | _MEASURES).isdisjoint(words)
        or words == ["hour"]
    )


def _names_something_else(name: str) -> bool:
    words = [word for word in words_of(name) if word] or [""]
    is_measure = words[-1] in _MEASURES or (not _MEASURES.isdisjoint(words) and _AMOUNTS.isdisjoint(words))
    return is_measure or naming.names_no_quantity(name)
