"""Matrix Market: an entry in row i and column j is an edge from i to j."""

from contextlib import suppress

import numpy as np

from mpigraph.columns.direction import with_reverses
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.rows import open_edges
from mpigraph.errors import InputError
from mpigraph.formats.listing import (
    Listing,
    Request,
    check_count,
    check_promise,
    checked_weights,
    edge_listing,
    number_from,
    row_finder,
    weight_role,
)
from mpigraph.formats.options import Output
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.graph_lines import edge_rows
from mpigraph.formats.text.preview import Text

_NAME = "Matrix Market"
_VALUES = {"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2}
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")


def read(text: Text, request: Request) -> Listing:
    sample = text.sample(" ")
    storage, field, symmetry = _banner(text)
    counts = sample[0].counts() if sample else []
    if len(counts) != (3 if storage == "coordinate" else 2):
        expected = "rows, columns and entries" if storage == "coordinate" else "rows and columns"
        raise text.error(f"expected the numbers of {expected}", sample[0].line if sample else None)
    size, line, body = counts[0], sample[0].line, text.below(sample[0])
    if any(body.data.find(letter, body.start) >= 0 for letter in (b"D", b"d")):
        body = body.rewritten(rb"(?<=[0-9.])[Dd](?=[-+]?[0-9])", b"e")  # Fortran's exponents
    if size != counts[1]:
        raise text.error(f"the matrix is {size} x {counts[1]}; only a square one is a graph", line)
    check_promise(text, line, size, counts[2] if storage == "coordinate" else size * size)
    if storage == "array":
        listing = _dense(body, line, size, symmetry, request)
    else:
        values = _VALUES[field]
        roles = "ll" + ("ss" if values == 2 else weight_role(request, values == 1)) + "x"
        expected = "a row and a column" + ("", " and a value", " and a complex value")[values]
        rows = Rows(body, Layout(" ", roles, 2 + values, expected, indices=True))
        check_count(text, line, counts[2], rows.count, "entries")
        listing = edge_listing(_NAME, rows, number_from(rows, 1, size), request, values == 1)
        if values == 1 and (warning := request.stored_zeros_warning(_with_values(listing, rows))):
            listing = listing.warning(warning)
    if field == "complex":
        listing = listing._replace(notes=("complex values are no weights: only their pattern is read",))
    if symmetry != "skew-symmetric":
        return listing._replace(directed=symmetry == "general", symmetric=symmetry != "general")
    if request.use.are_lengths and len(listing.tails):
        raise text.error("a skew-symmetric matrix has negative weights, which are no lengths", text.line)
    listing = with_reverses(listing, np.ones(len(listing.tails), bool))
    if listing.weights is not None:
        listing.weights[1::2] *= -1
    return listing._replace(directed=True)


def _with_values(listing: Listing, rows: Rows) -> Listing:
    """A job without weights does not check the values, but it would take a stored zero for an edge."""
    if listing.weights is not None:
        weights = np.ones(rows.count, bool)
        weights[open_edges(listing.entries)] = listing.weights[open_edges(listing.entries)] != 0
        return listing._replace(weights=weights)
    with suppress(InputError):
        return listing._replace(weights=Rows(rows.text, rows.layout._replace(roles="ssnx")).numbers)
    return listing


def _banner(text: Text) -> tuple[str, str, str]:
    for number, line in enumerate(text.opening().lower().splitlines(), text.line):
        words = line.lstrip("% \t").split()
        if words[:1] == ["matrixmarket"]:
            kind, storage, field, symmetry = [*words[1:5], "general", "", "", ""][:4]
            known = kind == "matrix" and field in _VALUES and symmetry in _SYMMETRIES
            if known and (storage == "coordinate" or (storage == "array" and _VALUES[field] == 1)):
                return storage, field, symmetry
            raise text.error(f"a Matrix Market file of the kind {' '.join(words[1:6])!r} is no graph", number)
    has_values = any(len(row.cells) > 2 for row in text.sample(" ")[1:2])
    return "coordinate", "real" if has_values else "pattern", "general"


def _dense(body: Text, line: int, size: int, symmetry: str, request: Request) -> Listing:
    """Values column by column, of the lower triangle unless the matrix is general. A zero is no edge."""
    rows = Rows(body, Layout(" ", "n", 1, "values", ragged=True))
    skew = symmetry == "skew-symmetric"
    declared = size * size if symmetry == "general" else size * (size + 1) // 2 - size * skew
    check_count(body, line, declared, len(rows.numbers), "entries")
    heads, tails = (
        np.indices((size, size)).reshape(2, -1) if symmetry == "general" else np.triu_indices(size, skew)
    )
    stored = rows.numbers != 0
    listing = Listing(_NAME, np.arange(1, size + 1), tails[stored], heads[stored], unused="weights")
    if not request.wants_weights:
        return listing
    heads = np.where(stored, heads, tails)  # as loops, the zeros escape the checks
    weights, decimals = checked_weights(rows, tails, heads, request.use, row_finder(rows.widths))
    return listing._replace(weights=weights[stored], decimals=decimals, unused=None)


def write(graph: GraphArrays, output: Output) -> GraphArrays:
    field = "integer" if graph.csr.has_whole_weights else "real" if graph.weighted else "pattern"
    output.line(f"%%MatrixMarket matrix coordinate {field} {'general' if graph.directed else 'symmetric'}")
    output.line(f"{graph.num_vertices} {graph.num_vertices} {graph.num_edges}")
    output.file.writelines(edge_rows(graph, flipped=not graph.directed))  # the lower triangle
    return graph
