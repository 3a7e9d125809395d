"""Edges below a line of counts: `n m root undirected`, `n m` or `n`."""

import numpy as np

from mpigraph.columns.table import is_whole
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.formats.listing import (
    Listing,
    Request,
    check_count,
    check_promise,
    edge_listing,
    number_from,
    weight_role,
)
from mpigraph.formats.options import Output
from mpigraph.formats.text.full_scan import ALL_ROWS, Layout, Rows
from mpigraph.formats.text.graph_lines import edge_rows
from mpigraph.formats.text.preview import Text

_HEADERS = {1: "n", 2: "n m", 4: "n m root undirected"}


def read(text: Text, request: Request) -> Listing:
    separator = text.separator()
    first, *below = text.sample(separator)
    counts = first.counts()
    if len(counts) not in _HEADERS or counts[3:] > [1]:
        raise text.error(
            "expected `n m root undirected`, where the last is 1 or 0, or `n m`, or `n`", first.line
        )
    vertices, edges, rooted = counts[0], counts[1] if len(counts) > 1 else None, len(counts) == 4
    check_promise(text, first.line, vertices, edges or 0)
    if rooted and counts[2] >= max(vertices, 1):
        raise text.error(
            f"root {counts[2]} is out of range: there are {vertices} vertices, from 0", first.line
        )
    has_weights = edges == 0 or not below or len(below[0].cells) > 2
    role = weight_role(request, has_weights)
    expected = "`u v w`" if has_weights else "`u v`"
    if rooted:
        expected += f" (line {first.line} declares {edges} edges)"
    limit = counts[1] if rooted else ALL_ROWS
    layout = Layout(separator, f"ll{role}x", 2 + has_weights, expected, indices=True, limit=limit)
    rows = Rows(text.below(first), layout)
    if edges is not None:
        check_count(text, first.line, edges, rows.count)
    from_one = not rooted and rows.count and rows.ids.max() == vertices and rows.ids.min() >= 1
    is_in_range = rooted or from_one or not rows.count or 0 <= rows.ids.min() <= rows.ids.max() < vertices
    if not is_in_range and len(np.unique(rows.ids)) == vertices:  # so many vertices, under ids of their own
        labels = rows.number_labels()
    else:
        labels = number_from(rows, 1 if from_one else 0, vertices)
    listing = edge_listing(f"`{_HEADERS[len(counts)]}` list", rows, labels, request, has_weights)
    if not rooted:
        return listing
    notes = []
    for after in rows.rest().sample(separator)[:1]:
        if len(after.cells) in (2, 3) and all(map(is_whole, after.cells[:2])):
            raise text.error(
                f"a further edge follows the {edges} that line {first.line} declares", after.line
            )
        notes.append(f"the text after the edges, from line {after.line}, is ignored")
    return listing._replace(directed=not counts[3], root=counts[2] if vertices else None, notes=tuple(notes))


def write(graph: GraphArrays, output: Output) -> GraphArrays:
    graph = graph.with_weights_or_ones()
    output.line(f"{graph.num_vertices} {graph.num_edges} {graph.root or 0} {int(not graph.directed)}")
    output.file.writelines(edge_rows(graph))
    return graph
