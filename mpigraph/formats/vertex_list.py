"""Files that name vertices of a graph, a row each: alone, with a weight, or with further columns."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mpigraph.columns.names import ROLES, is_no_end, plain, weight_columns
from mpigraph.columns.table import Table, is_number
from mpigraph.core.csr import Array
from mpigraph.core.files import FilePath
from mpigraph.core.weights import real_weights
from mpigraph.errors import InputError
from mpigraph.formats.endings import TABLE_ENDINGS, extension
from mpigraph.formats.source.texts import table_text
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.preview import Row, Text
from mpigraph.graph import Graph, arrays_of
from mpigraph.interchange.vertex_weights import added_up

Note = Callable[[str], None]
_HEADERS = "vertex vertices node nodes label labels id ids name source sources target targets order".split()
_TITLE_ROWS = 30


class Found(NamedTuple):
    body: Text  # below any title and header
    separator: str
    table: Table
    labels: int  # their column


def listed_vertices(path: FilePath, graph: Graph, encoding: str | None, unique: bool, note: Note) -> Array:
    text = table_text(path, encoding)
    found = find_table(text, graph)
    try:
        return _one_a_line(text, graph, unique, note)
    except InputError:
        is_spaced_name = found.separator == " " and not found.table.names and not found.table.holds_numbers(1)
        if found.table.width < 2 or is_spaced_name:
            raise
    note_title(text, found, note)
    indices = checked_indices(scan_columns(found, graph, {found.labels: "l"}, "a label"), graph, unique)
    which = "its first column" if found.labels == 0 else found.table.shown(found.labels)
    note(f"{text.name} is read as a table: only {which} counts ({len(indices):,} rows)")
    return indices


def listed_weights(path: FilePath, graph: Graph, encoding: str | None, note: Note) -> Array:
    """By vertex; 0 for one that is not listed."""
    text = table_text(path, encoding)
    found = find_table(text, graph)
    note_title(text, found, note)
    column = _weight_column(found)
    if found.table.width > 2:
        note(f"{text.name}: {found.table.shown(found.labels, column)} are read as the vertex and its weight")
    rows = scan_columns(found, graph, {found.labels: "l", column: "n"}, "a label and its weight")
    indices, values = checked_indices(rows, graph, False), checked_amounts(rows, "a weight")
    if not values.any():
        note(f"{text.name} gives no vertex a weight above 0, so every score is 0")
    return added_up(f"the weights of {text.name}", indices, values, graph.num_vertices)


def checked_amounts(rows: Rows, what: str) -> Array:
    values: Array = real_weights(rows.numbers, rows.decimals).astype(np.float64) + 0.0
    if (is_unfit := ~np.isfinite(values) | (values < 0)).any():
        row = int(is_unfit.argmax())
        raise rows.error(f"{what} must be finite and not negative, not {values[row]:g}", row)
    return values


def find_table(text: Text, graph: Graph) -> Found:
    headers = ((mark, _header(text, mark, graph)) for mark in text.separators)
    separator, header = next((it for it in headers if it[1]), (text.separator(), None))
    body = text.below(header) if header else text
    table = Table(header and header.cells, [row.cells for row in body.sample(separator)])
    return Found(body, separator, table, _label_column(table, graph))


def _header(text: Text, separator: str, graph: Graph) -> Row | None:
    """A row of words just above the first row that names a vertex."""
    rows = text.sample(separator)
    if text.has_header:
        return rows[0]
    for place, row in enumerate(rows[:_TITLE_ROWS]):
        below = rows[place + 1 :]
        if _is_header(row, below, graph):
            return row
        if _index(graph, row.cells[0]) >= 0:
            break
    return None


def _is_header(row: Row, below: list[Row], graph: Graph) -> bool:
    first = row.cells[0]
    if any(map(is_number, row.cells)) or len(row.cells) < 2:
        return False
    if _index(graph, first) >= 0 and plain(first) not in _HEADERS:
        return False
    names_vertices = not below or any(_index(graph, cell) >= 0 for cell in below[0].cells)
    return names_vertices and (not below or len(below[0].cells) <= len(row.cells) <= below[0].width)


def _label_column(table: Table, graph: Graph) -> int:
    """The first that holds vertices. A column of row numbers may do so by chance, so it comes last."""
    names = table.names or []
    columns = sorted(range(len(names)), key=lambda column: is_no_end(names[column]))
    named = [column for column in columns if plain(names[column]) in _HEADERS]
    for column in [*named, *columns]:
        if holds_vertices(table, column, graph):
            return column
    return 0


def holds_vertices(table: Table, column: int, graph: Graph) -> bool:
    return 2 * sum(_index(graph, cell) >= 0 for cell in table.cells(column)) > len(table.rows)


def _weight_column(found: Found) -> int:
    table = found.table
    if not table.names or table.width <= 2:
        return int(found.labels == 0)
    numeric = [it for it in range(table.width) if it != found.labels and table.holds_numbers(it)]
    named = [it for it in weight_columns(table.names) if it in numeric]
    likely = named or [it for it in numeric if not is_no_end(table.names[it])] or numeric
    if len(likely) != 1:
        cause = f"{table.shown(*likely)} may each hold the weights" if likely else "no column holds numbers"
        advice = "name one of them `weight`; for a result of ours, write one --measure at a time"
        raise found.body.error(cause + f"; {advice}" * bool(likely))
    return likely[0]


def note_title(text: Text, found: Found, note: Note) -> None:
    first = text.sample(found.separator)[:1]
    if found.table.names and first[0].cells != found.table.names:
        note(f"{text.name}: the text above the header is skipped as a title")


def scan_columns(found: Found, graph: Graph, used: dict[int, str], expected: str) -> Rows:
    """`used` has the scanner's role for each column that counts."""
    # Where spaces separate, a row that is wider than the others has a space in a label, or in a number.
    width = max(len(found.table.names or (found.table.rows or [[]])[0]), max(used) + 1)
    roles = "".join(used.get(column, "s") for column in range(width)) + "x"
    expected += f", in rows of {width} fields" * (width > len(used))
    layout = Layout(found.separator, roles, max(used) + 1, expected)
    return Rows(found.body, layout, as_text=graph.labels.dtype == object)


def _one_a_line(text: Text, graph: Graph, unique: bool, note: Note) -> Array:
    is_csv = extension(text.name) == ".csv" and len(text.separators) > 1
    separator = "," if is_csv else "\t"  # so a bare label may hold spaces
    rows = text.sample(separator)[:_TITLE_ROWS]
    above = next((place for place, row in enumerate(rows) if _index(graph, row.cells[0]) >= 0), len(rows))
    is_table = extension(text.name) in TABLE_ENDINGS or text.separators == "\t"
    headers = [row for row in rows[:above] if _names_a_list(row, graph, is_table and row is rows[0])]
    if headers:
        text = text.below(headers[-1])
    elif is_table and rows and rows[0].cells in (["vertex"], ["label"]):
        if _is_listed_again(text.below(rows[0]), separator, rows[0].cells[0]):
            text = text.below(rows[0])
    listed = Rows(text, Layout(separator, "lx", 1, "one label a line"), as_text=graph.labels.dtype == object)
    indices = checked_indices(listed, graph, unique)
    if headers and headers[-1] is not rows[0]:
        note(f"{text.name}: the text above the header is skipped as a title")
    return indices


def _names_a_list(row: Row, graph: Graph, opens_a_table: bool) -> bool:
    """A word that is no vertex may as well be a misspelt one, so it takes a usual name, or numbers below."""
    word = row.cells[0]
    is_above_numbers = opens_a_table and graph.labels.dtype != object and not is_number(word)
    return len(row.cells) == 1 and (plain(word) in (*_HEADERS, *ROLES) or is_above_numbers)


def checked_indices(rows: Rows, graph: Graph, unique: bool) -> Array:
    labels = rows.number_labels()
    indices = _indices(graph, labels)[rows.ids]
    if (unknown := indices < 0).any():
        place = int(unknown.argmax())
        row = place // rows.layout.roles.count("l")
        raise rows.error(f"the graph has no vertex {labels.item(rows.ids[place])!r}", row)
    if unique and len(firsts := np.unique(indices, return_index=True)[1]) < len(indices):
        row = int(np.setdiff1d(np.arange(len(indices)), firsts)[0])
        earlier = rows.line_of(int((indices == indices[row]).argmax()))
        raise rows.error(f"vertex {labels.item(rows.ids[row])!r} is repeated from line {earlier}", row)
    return indices


def _is_listed_again(text: Text, separator: str, word: str) -> bool:
    """A graph may have a vertex named like the header."""
    return word in Rows(text, Layout(separator, "lx", 1, "one label a line")).number_labels().tolist()


def _indices(graph: Graph, labels: Array) -> Array:
    """-1 stands for a label that the graph lacks."""
    known = graph.labels
    if (
        labels.dtype == object
        or known.dtype == object
        or not arrays_of(graph).has_sorted_labels
        or not len(known)
    ):
        return np.array([_index(graph, str(label)) for label in labels.tolist()], np.int64)
    places = np.minimum(np.searchsorted(known, labels), len(known) - 1)
    return np.where(known[places] == labels, places, -1)


def _index(graph: Graph, word: str) -> int:
    try:
        if graph.labels.dtype != object:
            return graph.index(int(word.removesuffix(".0")))
        # Outside tables, a leading apostrophe belongs to the label.
        return graph.index(word if word in arrays_of(graph).index_by_label else f"'{word}")
    except (InputError, ValueError):
        return -1
