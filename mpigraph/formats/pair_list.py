"""Files that name two vertices of a graph in each row: a list of pairs, or of trips with their amounts."""

import re

import numpy as np

from mpigraph.columns.names import amount_column, end_pair, is_amount_name, is_no_end
from mpigraph.core.csr import Array, Csr
from mpigraph.core.files import FilePath
from mpigraph.formats.source.texts import table_text
from mpigraph.formats.text.preview import Text
from mpigraph.formats.vertex_list import (
    Found,
    Note,
    checked_amounts,
    checked_indices,
    find_table,
    holds_vertices,
    note_title,
    scan_columns,
)
from mpigraph.graph import Graph, arrays_of
from mpigraph.interchange.trips import trip_table

_TNTP_ORIGIN = re.compile(rb"(?im)^[ \t]*origin[ \t]+(\d+)")
_TNTP_TRIP = re.compile(rb"(?<!\d)(\d+)[ \t]*:[ \t]*([^\s;]+)[ \t]*;?")


def listed_pairs(path: FilePath, graph: Graph, encoding: str | None, note: Note) -> tuple[Array, Array]:
    """The sources and the targets, in the order of the file."""
    return _read_table(table_text(path, encoding), graph, note, has_amounts=False)[:2]


def listed_trips(path: FilePath, graph: Graph, encoding: str | None, note: Note) -> Csr:
    text = table_text(path, encoding)
    is_tntp = text.opening().lstrip()[:1] in "<~" and _TNTP_ORIGIN.search(text.data)
    trips = _read_tntp(text, graph, note) if is_tntp else _read_table(text, graph, note, has_amounts=True)
    if not len(trips[0]):
        note(f"{text.name} lists no trips, so every score is 0")
    return trip_table(arrays_of(graph), *trips)


def _read_table(text: Text, graph: Graph, note: Note, has_amounts: bool) -> tuple[Array, Array, Array]:
    """Without a column of amounts, each row is one trip."""
    found = find_table(text, graph)
    note_title(text, found, note)
    source, target = _end_columns(found, graph)
    used, meaning = {source: "l", target: "l"}, "a source and a target"
    amount = _amount_column(found, (source, target)) if has_amounts else None
    if amount is not None:
        used, meaning = used | {amount: "n"}, "an origin, a destination and an amount"
    names = found.table.names
    is_guess = amount is not None and names and not is_amount_name(names[amount])
    if found.table.width > len(used) or is_guess:
        note(f"{text.name}: {found.table.shown(*used)} are read as {meaning}")
    rows = scan_columns(found, graph, used, meaning)
    ends = checked_indices(rows, graph, unique=False).reshape(-1, 2)
    amounts = checked_amounts(rows, "an amount") if amount is not None else np.ones(len(ends))
    return ends[:, int(source > target)], ends[:, int(source < target)], amounts


def _end_columns(found: Found, graph: Graph) -> tuple[int, int]:
    table = found.table
    if not (names := table.names) or (len(names) == 2 and not end_pair(names)):
        return 0, 1
    if pair := end_pair(names):
        return pair
    others = [it for it, name in enumerate(names) if not is_amount_name(name)]
    likely = [it for it in others if not is_no_end(names[it]) and holds_vertices(table, it, graph)]
    if len(likely) != 2:
        raise found.body.error(
            "it is unclear which two columns hold the pairs; name them `source` and `target`"
        )
    return likely[0], likely[1]


def _amount_column(found: Found, ends: tuple[int, int]) -> int | None:
    table = found.table
    if table.width <= 2 or not table.names:
        return 2 if table.width > 2 else None
    others = [it for it in range(table.width) if it not in ends]
    likely = [it for it in others if is_amount_name(table.names[it]) or table.holds_numbers(it)]
    if (amount := amount_column(table.names, likely)) is None:
        raise found.body.error("it is unclear which column holds the number of trips; name it `amount`")
    return amount


def _read_tntp(text: Text, graph: Graph, note: Note) -> tuple[Array, Array, Array]:
    """A line `Origin o`, and then any number of entries `destination : amount;`."""
    head, *blocks = _TNTP_ORIGIN.split(re.sub(rb"(?m)^[ \t]*~.*", b"", text.data[text.start :]))
    trips = []
    for origin, block in zip(blocks[::2], blocks[1::2], strict=True):
        if rest := _TNTP_TRIP.sub(b"", block).split():
            word = rest[0].decode(errors="replace")
            raise text.error(f"expected `destination : amount;` under origin {origin.decode()}, not {word!r}")
        trips += [(origin, *trip) for trip in _TNTP_TRIP.findall(block)]
    try:
        table = np.array([float(number) for trip in trips for number in trip]).reshape(-1, 3)
        table = table[table[:, 2] != 0]  # a zone without trips need have no link
        origins, destinations = (arrays_of(graph).indices(it.astype(np.int64)) for it in table.T[:2])
    except ValueError as error:
        raise text.error(str(error)) from None
    declared = re.search(rb"(?i)<total od flow>[ \t]*(\d+\.?\d*(e[-+]?\d+)?)", head)
    if declared and not np.isclose(float(declared[1]), table[:, 2].sum(), rtol=1e-3):
        note(f"{text.name} declares {float(declared[1]):,.10g} trips, but lists {table[:, 2].sum():,.10g}")
    return origins, destinations, table[:, 2]
