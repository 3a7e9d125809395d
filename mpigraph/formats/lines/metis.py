"""METIS: `n m [code [ncon]]`, then the neighbours of vertex i on line i."""

from dataclasses import replace

import numpy as np

from mpigraph.core.assemble import assemble
from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.formats.listing import (
    Listing,
    Request,
    check_count,
    check_promise,
    checked_weights,
    number_from,
    row_finder,
    weight_role,
)
from mpigraph.formats.options import Output
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.graph_lines import vertex_rows
from mpigraph.formats.text.preview import Text

_MOST_VERTEX_WEIGHTS = 1000


def row_shape(counts: list[int]) -> tuple[int, bool] | None:
    """The fields before a row's neighbours, and whether those have weights. None if this is no header."""
    if not 2 <= len(counts) <= 4:
        return None
    code, constraints = [*counts[2:], 0, 0][:2]
    if code not in (0, 1, 10, 11, 100, 101, 110, 111) or constraints > code // 10 % 10 * _MOST_VERTEX_WEIGHTS:
        return None
    return code // 100 + code // 10 % 10 * max(constraints, 1), code % 10 == 1


def read(text: Text, request: Request) -> Listing:
    first = text.sample(" ")[0]
    shape = row_shape(first.counts())
    if shape is None:
        raise text.error("expected the METIS header `n m`, `n m code` or `n m code ncon`", first.line)
    (vertices, edges), (skipped, has_weights) = first.counts()[:2], shape
    check_promise(text, first.line, vertices, edges)
    roles, step = "s" * skipped + "l" + weight_role(request, has_weights), 1 + has_weights
    rows = Rows(text.below(first), Layout(" ", roles, 0, "neighbours", step, indices=True, ragged=True))
    widths = rows.widths
    if len(widths) == vertices - 1 and not skipped:
        widths = np.append(widths, 0)  # the empty line of a last vertex without edges, left open
    filled = int(np.flatnonzero(widths).max(initial=-1)) + 1
    check_count(
        text, first.line, vertices, max(filled, min(len(widths), vertices)), "vertices (a METIS line each)"
    )
    degrees, extra = np.divmod(widths[:vertices] - skipped, step)
    if (unfit := (degrees < 0) | (extra > 0)).any():
        raise rows.error("a weight is missing, by the code in the METIS header", int(unfit.argmax()))
    row_of = row_finder(degrees)
    labels = number_from(rows, 1, vertices, row_of)
    tails, heads = np.repeat(np.arange(vertices, dtype=np.int32), degrees), rows.ids
    weights, decimals = (
        checked_weights(rows, tails, heads, request.use, row_of) if "n" in roles else (None, 0)
    )
    once = tails <= heads
    _check_symmetry(rows, vertices, tails, heads, weights)
    if len(heads) != 2 * edges:
        check_count(text, first.line, edges, int(once.sum()))
    return Listing(
        "METIS",
        labels,
        tails[once],
        heads[once],
        None if weights is None else weights[once],
        decimals,
        unused="weights" if has_weights and weights is None else None,
        directed=False,
        symmetric=True,
        notes=("the vertices' own weights are ignored",) if skipped else (),
    )


def _check_symmetry(rows: Rows, vertices: int, tails: Array, heads: Array, weights: Array | None) -> None:
    forward = assemble(vertices, tails, heads, weights, directed=True).csr
    backward = assemble(vertices, heads, tails, weights, directed=True).csr
    arcs, reverses = (csr.tails().astype(np.int64) * vertices + csr.heads for csr in (forward, backward))
    if not np.array_equal(arcs, reverses):
        tail, head = divmod(int(np.setdiff1d(arcs, reverses)[0]), vertices)
        raise rows.error(
            f"vertex {tail + 1} lists {head + 1}, which does not list it back as METIS asks", tail
        )
    if weights is not None and (unequal := np.asarray(forward.weights != backward.weights)).any():
        tail, head = divmod(int(arcs[unequal.argmax()]), vertices)
        raise rows.error(f"vertices {tail + 1} and {head + 1} give their edge different weights", tail)


def write(graph: GraphArrays, output: Output) -> GraphArrays:
    csr = graph.csr
    if csr.weights is not None and (not csr.has_whole_weights or csr.weights.min(initial=1) <= 0):
        csr = Csr(csr.offsets, csr.heads)
        output.lose("holds only whole weights above zero: the weights are left out")
    if graph.directed:
        csr = assemble(csr.num_vertices, csr.tails(), csr.heads, csr.weights, directed=False).csr
        lighter = ", and the lighter of two opposite ones is kept" * (csr.weights is not None)
        output.lose(f"cannot keep direction: arcs become edges{lighter}")
    graph = replace(graph, csr=csr, directed=False)
    output.line(f"{graph.num_vertices} {graph.num_edges}{' 1' * graph.weighted}")
    output.file.writelines(vertex_rows(graph, " ", own=False))
    return graph
