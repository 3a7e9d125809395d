"""Which two columns hold the ends of the edges.

Names settle it where they can. Otherwise the first two columns are the plain reading, and stand unless the
cells speak for another pair. A *rival* is such a pair; a clear one is taken, and any other is a doubt.
"""

from collections.abc import Sequence
from itertools import combinations, groupby
from typing import NamedTuple

from mpigraph.columns import names as naming
from mpigraph.columns.evidence import CellKind, Column, Pair
from mpigraph.columns.misfits import check_kinds, other_shape
from mpigraph.columns.table import FIRST_ROWS, Doubt, Table
from mpigraph.errors import Guess

_ENOUGH_ROWS = 8  # fewer rows of small numbers fit any reading
_HANDFUL = 5
_COLUMNS_COMPARED = 24
_ARROWS = {"->", "-->", "--", "-", "=>", "<->", "→"}


class EndColumns(NamedTuple):
    columns: tuple[int, int]
    note: str | None = None
    is_named: bool = False  # as the ends, by the header


def asked_ends(table: Table, asked: Sequence[object]) -> EndColumns:
    if not table.width:
        return EndColumns((0, 1))
    tail, head = (table.find(word, "column", by_name_first=table.is_frame) for word in asked)
    if tail == head:
        raise Doubt(f"the tails and the heads cannot both be {table.shown(tail)}")
    return EndColumns((tail, head))


def find_ends(table: Table) -> EndColumns:
    ends = _likeliest_ends(table)
    check_kinds(table, _pair(table, ends.columns))
    return ends


def _likeliest_ends(table: Table) -> EndColumns:
    first = _first_two(table)
    if named := _named_ends(table, first):
        return named._replace(is_named=True)
    if levels := _index_ends(table, _pair(table, first)):
        return EndColumns(levels, f"the index is read as the ends; {table.columns_flag} names others", True)
    if table.width > 2 and len(table.rows) > 1 and (better := _weigh(table, first)):
        return better
    if any(table.name_of(column) for column in range(max(first)) if column not in first):
        return EndColumns(
            first, f"{table.shown(*first)} are read as the ends; {table.columns_flag} names others"
        )
    return EndColumns(first)


def _index_ends(table: Table, front: Pair) -> tuple[int, int] | None:
    """The first two levels of a MultiIndex, as `stack` and `groupby` leave them, if they are the ends."""
    if len(table.levels) < 2 or not table.rows:
        return None
    index = _pair(table, (table.levels[0], table.levels[1]))
    values = [Column(table, place) for place in range(table.width) if place not in table.levels]
    names = table.names or []
    if sum(it.may_hold_labels and not naming.is_no_end(names[it.place]) for it in values) < 2:
        return index.places
    if index.kind not in (CellKind.TEXT, CellKind.WHOLE) or _counts_within_groups(index):
        return None
    if CellKind.TEXT in (index.kind, front.kind) and index.kind is not front.kind:
        return index.places if index.kind is CellKind.TEXT else None
    if index.draws_on_one_set != front.draws_on_one_set:
        return index.places if index.draws_on_one_set else None
    choice = f"pass {table.ends_flag(index.places)} for the index, or else {table.ends_flag(front.places)}"
    raise Doubt(f"the index may be the ends, and so may {table.shown(*front.places)}; {choice}")


def _counts_within_groups(index: Pair) -> bool:
    """`concat` with keys numbers the rows of each part from 0."""
    rows = index.listed[:FIRST_ROWS]
    numbers = [number for _, group in groupby(rows, lambda row: row[0]) for number, _ in enumerate(group)]
    return numbers == [row[1] for row in rows]


def _pair(table: Table, places: tuple[int, int]) -> Pair:
    return Pair(Column(table, places[0]), Column(table, places[1]))


def _named_ends(table: Table, first: tuple[int, int]) -> EndColumns | None:
    names = table.names or []
    pair = naming.directed_pair(names)
    loose = [*naming.numbered_pairs(names), *naming.lettered_pairs(names)]
    if pair and (not naming.is_span(names, pair) or table.width == 2):
        if set(pair) != set(first):
            _check_against_front(table, _pair(table, pair), _pair(table, first), first in loose)
        return _directed(table, pair)
    pairs = [_pair(table, it) for it in [*filter(None, [pair]), *loose]]
    fitting = [it for it in pairs if (it.tails.may_hold_labels and it.heads.may_hold_labels) or not it.rows]
    # Such names are used for other things too, so away from the front the cells must agree.
    sure = [it for it in fitting if sorted(it.places) == sorted(first)]
    if fitting and not sure and not (front := _pair(table, first)).draws_on_one_set:
        sure = [it for it in fitting if it.could_be_ends and not _may_be_scores(it, front)]
    sure = sure or [it for it in fitting if naming.plain(names[it.places[0]]) in ("u", "node1", "id1")]
    return EndColumns(sure[0].places) if sure and (len(fitting) == 1 or sure[0].draws_on_one_set) else None


def _may_be_scores(pair: Pair, front: Pair) -> bool:
    """Such as `rating1` and `rating2` behind an actor and a film."""
    has_few_values = pair.variety <= 2 * _HANDFUL and pair.rows >= _ENOUGH_ROWS
    return pair.kind is CellKind.WHOLE and (front.kind is CellKind.TEXT or has_few_values)


def _check_against_front(table: Table, named: Pair, front: Pair, is_front_named: bool) -> None:
    """`from` and `to` may be years, and a `source` may be a database."""
    words = [naming.plain((table.names or [])[place]) for place in named.places]
    is_graph = front.kind is CellKind.TEXT and front.draws_on_one_set
    competes = is_front_named or (is_graph and not set(front.places) & set(named.places))
    is_origin = named.places[0] > max(front.places) and len(named.tails.counts) <= _HANDFUL
    is_lossy = is_origin and named.rows >= _ENOUGH_ROWS and len(front.tails.counts) > _HANDFUL
    if (competes and words != ["source", "target"]) or (
        (is_graph or (is_lossy and front.kind is CellKind.TEXT)) and not named.shared
    ):
        choice = f"pass {table.ends_flag(front.places)} or else {table.ends_flag(named.places)}"
        raise Doubt(f"two pairs of columns may be the ends; {table.first_row()}; {choice}")


def _directed(table: Table, pair: tuple[int, int]) -> EndColumns:
    if pair[0] < pair[1] or naming.plain((table.names or [])[pair[0]]) not in ("parent", "tail"):
        return EndColumns(pair)
    # These words point either way. Released programs rely on a frame's order, and on a file's names.
    ends = (pair[1], pair[0]) if table.is_frame else pair
    way = f"from {table.shown(ends[0])} to {table.shown(ends[1])}"
    return EndColumns(
        ends, Guess(f"the edges lead {way}; {table.ends_flag((ends[1], ends[0]))} turns them round")
    )


def _first_two(table: Table) -> tuple[int, int]:
    names = table.names or []
    possible = [column for column, name in enumerate(names) if not naming.is_no_end(name)]
    if len(possible) < 2:
        possible = [column for column, name in enumerate(names) if name and not naming.is_weight_name(name)]
    if len(possible) < 2:
        return 0, 1
    if possible[:2] != [0, 1] and (front := _pair(table, (0, 1))).kind is CellKind.TEXT and front.shared:
        return 0, 1  # such as `key` and `value`
    second = Column(table, possible[1])
    for head in (Column(table, it) for it in possible[2:] if naming.plain(names[it]) in naming.HEADS):
        is_outcome = len(head.counts) <= _HANDFUL and len(head.counts) < len(second.counts)
        if head.may_hold_labels and not (is_outcome and second.may_hold_labels):
            return possible[0], head.place
    return possible[0], possible[1]


def _weigh(table: Table, first: tuple[int, int]) -> EndColumns | None:
    """A clear rival, or None if the plain reading stands."""
    plain = _pair(table, first)
    if first == (0, 1) and set(plain.heads.cells) <= _ARROWS:
        return EndColumns(
            (0, 2), f"column 2 holds only {plain.heads.cells[0]}, so columns 1 and 3 are read as the ends"
        )
    is_usual = table.width == 3 and plain.kind is CellKind.WHOLE and plain.draws_on_one_set
    if is_usual and not plain.tails.is_unique and not plain.loops:
        return None  # most files
    names = table.names or []
    weights = naming.weight_columns(names)
    columns = [Column(table, it) for it in range(min(table.width, _COLUMNS_COMPARED)) if it not in weights]
    labelled = [column for column in columns if column.may_hold_labels]
    if shape := other_shape(table, plain, columns):
        raise Doubt(f"{shape}; {table.first_row()}; pass {table.ends_flag(first)} if those are the ends")
    pairs = [Pair(*two) for two in combinations(labelled, 2) if {it.place for it in two} != set(first)]
    rivals = [(pair, why) for pair in pairs if pair.could_be_ends and (why := _objection(table, plain, pair))]
    if not rivals:
        rivals = [(pair, why) for pair in pairs if (why := _collapse(table, plain, pair))]
    if not rivals:
        return None
    rival, why = max(
        rivals, key=lambda it: (it[0].variety > 2 * _HANDFUL, it[0].kind is CellKind.TEXT, it[0].overlap)
    )
    if len(rivals) == 1 and _is_clear(table, plain, rival):
        taken = f"{table.shown(*rival.places)} are read as the ends"
        return EndColumns(
            rival.places, Guess(f"{why}, so {taken}; pass {table.ends_flag(rival.places)} if that is right")
        )
    advice = f"pass {table.ends_flag(rival.places)} if those are the ends, or else {table.ends_flag(first)}"
    if table.is_spaced and CellKind.TEXT in (plain.tails.kind, plain.heads.kind):
        advice += ", and quote labels that hold spaces"
    raise Doubt(f"{why}; {table.first_row()}; {advice}")


def _objection(table: Table, plain: Pair, rival: Pair) -> str | None:
    """Why the rival is at least as likely as the plain reading."""
    first, rows = plain.tails, plain.rows
    if first.counts_rows and first.place not in rival.places and _is_row_number(table, plain, rival):
        return f"{table.shown(first.place)} only numbers the rows"
    if plain.draws_on_one_set:
        is_chance = plain.loops and not plain.avoids_loops and not rival.loops
        if is_chance and rival.kind is CellKind.WHOLE and rival.loops_by_chance >= _ENOUGH_ROWS:
            return (
                f"{table.shown(*plain.places)} are equal as if by chance, unlike {table.shown(*rival.places)}"
            )
        return None
    apart = f"{table.shown(*plain.places)} have few labels in common, unlike {table.shown(*rival.places)}"
    if rival.kind is CellKind.TEXT:
        return apart if 10 * rival.edges >= plain.edges else None
    if not (first.may_hold_labels and plain.heads.may_hold_labels):
        return apart
    if plain.kind is None and rows > 2 and (first.is_unique or len(first.counts) == 1):
        return apart
    # A column of whole weights can pass for vertices, so here it takes more.
    if rows >= _ENOUGH_ROWS and rival.variety > 3 and rival.edges >= 1.25 * plain.edges:
        return apart
    is_forest = first.is_unique or plain.heads.is_unique
    return apart if rival.variety > _HANDFUL and rival.avoids_loops and not is_forest else None


def _is_row_number(table: Table, plain: Pair, rival: Pair) -> bool:
    """The tails of a path, a ring or a tree rise as well."""
    is_wide = table.width - plain.tails.place > 3
    if rival.kind is CellKind.TEXT or plain.kind is None:
        return plain.rows > 2 and (rival.variety > _HANDFUL or not plain.draws_on_one_set or plain.loops > 0)
    if plain.rows > 3 and plain.loops and not rival.loops:
        return True
    if not plain.shared and not plain.draws_on_one_set:
        return plain.rows >= (3 if is_wide else _ENOUGH_ROWS)
    name = naming.plain(table.name_of(plain.tails.place) or "")
    if name == "id" and not rival.loops:
        return True
    if name in naming.ROLES and plain.draws_on_one_set and not plain.loops:
        return False
    if plain.rows < _ENOUGH_ROWS or rival.variety <= _HANDFUL:
        return False
    if plain.is_path:
        return is_wide and rival.is_path
    return is_wide or (rival.range_overlap > 0.75 and (rival.overlap > plain.overlap or plain.overlap < 0.25))


def _collapse(table: Table, plain: Pair, rival: Pair) -> str | None:
    """With no labels in common anywhere, as in a star, the plain reading can still lose most of the rows."""
    few, many = sorted((plain.tails, plain.heads), key=lambda column: (len(column.counts), -column.place))
    is_lossy = not plain.shared and len(few.counts) <= _HANDFUL and 2 * plain.edges <= rival.edges
    if (
        is_lossy
        and rival.kind is CellKind.TEXT
        and many.place in rival.places
        and few.place not in rival.places
    ):
        return f"{table.shown(few.place)} has only a handful of values"
    return None


def _is_clear(table: Table, plain: Pair, rival: Pair) -> bool:
    tail, head = rival.places
    if rival.overlap < 0.25 or rival.loops > rival.rows // 50 or plain.rows < 3:
        return False
    if rival.kind is CellKind.WHOLE:
        is_numbered = plain.tails.counts_rows and table.width > 3 and (tail, head) == (1, 2)
        is_senseless = plain.loops > 0 or not plain.shared
        return is_numbered and is_senseless and plain.rows >= 10 and rival.overlap >= 0.5 and not rival.loops
    left_out = [column for column in (plain.tails, plain.heads) if column.place not in rival.places]
    if all(column.kind is not CellKind.TEXT for column in left_out):
        return head == tail + 1 or not table.is_spaced
    return (tail, head, table.width) == (0, 2, 3) and len(plain.heads.counts) <= min(
        _HANDFUL, plain.rows // 3
    )
