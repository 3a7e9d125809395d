"""Files that name two vertices of a graph in each row, such as a list of trips."""

from mpigraph.columns.names import directed_pair, is_no_end, lettered_pairs, numbered_pairs
from mpigraph.core.csr import Array
from mpigraph.core.files import FilePath
from mpigraph.formats.source.texts import table_text
from mpigraph.formats.vertex_list import (
    Found,
    Note,
    checked_indices,
    find_table,
    holds_vertices,
    note_title,
    scan_columns,
)
from mpigraph.graph import Graph


def listed_pairs(path: FilePath, graph: Graph, encoding: str | None, note: Note) -> tuple[Array, Array]:
    """The sources and the targets, in the order of the file."""
    text = table_text(path, encoding)
    found = find_table(text, graph)
    note_title(text, found, note)
    source, target = _end_columns(found, graph)
    if found.table.width > 2:
        note(f"{text.name}: {found.table.shown(source, target)} are read as the source and the target")
    rows = scan_columns(found, graph, {source: "l", target: "l"}, "a source and a target")
    ends = checked_indices(rows, graph, unique=False).reshape(-1, 2)
    return ends[:, int(source > target)], ends[:, int(source < target)]


def _end_columns(found: Found, graph: Graph) -> tuple[int, int]:
    table = found.table
    if not (names := table.names):
        return 0, 1
    if pair := directed_pair(names) or next(iter(lettered_pairs(names) + numbered_pairs(names)), None):
        return pair
    if len(names) == 2:
        return 0, 1
    likely = [it for it, name in enumerate(names) if not is_no_end(name) and holds_vertices(table, it, graph)]
    if len(likely) != 2:
        raise found.body.error(
            "it is unclear which two columns hold the pairs; name them `source` and `target`"
        )
    return likely[0], likely[1]
