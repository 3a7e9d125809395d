"""DIMACS: `p sp` with `a u v w` lines, `p edge` with `e u v`, and PACE's `p tw` with `u v`."""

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
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.graph_lines import edge_rows
from mpigraph.formats.text.preview import Text

_COMMENTS = "cC#%"
_TAGS = {"sp": "a", "edge": "e", "edges": "e", "col": "e", "tw": ""}


def read(text: Text, request: Request) -> Listing:
    sample = text.sample(" ", _COMMENTS)
    words = [cell.lower() for cell in sample[0].cells] if sample else []
    if len(words) != 4 or words[0] != "p" or words[1] not in _TAGS or not sample[0].counts(2):
        raise text.error(
            "expected `p sp n m`, `p edge n m` or `p tw n m`", sample[0].line if sample else None
        )
    problem, tag = sample[0], _TAGS[words[1]]
    vertices, edges = problem.counts(2)
    check_promise(text, problem.line, vertices, edges)
    body = text.below(problem)
    first = body.sample(" ", _COMMENTS + "n")[:1]
    has_weights = tag == "a" or any(len(row.cells) > len(tag) + 2 for row in first)
    roles = f"{tag}ll{weight_role(request, has_weights)}x"
    expected = "`" + f"{tag} u v{' w' * has_weights}`".lstrip()
    rows = Rows(body, Layout(" ", roles, len(roles) - 1, expected, comments=_COMMENTS + "n", indices=True))
    check_count(text, problem.line, edges, rows.count)
    listing = edge_listing(
        f"DIMACS `p {words[1]}`", rows, number_from(rows, 1, vertices), request, has_weights
    )
    has_values = any(text.data.find(start, problem.start) >= 0 for start in (b"\nn", b"\rn"))
    notes = ("the `n` lines, which describe vertices, are ignored",) if has_values else ()
    return listing._replace(directed=tag == "a", notes=notes)


def write(graph: GraphArrays, output: Output) -> GraphArrays:
    if graph.weighted:
        graph = output.as_arcs(graph)
        if not graph.csr.has_whole_weights:
            output.notes.append("the weights are not whole, which other readers of DIMACS may refuse")
    if graph.directed:
        graph = graph.with_weights_or_ones()
    output.line(f"p {'sp' if graph.directed else 'edge'} {graph.num_vertices} {graph.num_edges}")
    output.file.writelines(edge_rows(graph, before="a " if graph.directed else "e "))
    return graph
