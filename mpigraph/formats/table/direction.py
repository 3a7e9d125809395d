"""The direction that a table states: Gephi's Type column."""

import numpy as np

from mpigraph.formats.listing import Request
from mpigraph.formats.table.header import Header
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.tabular.names import plain


def stated_direction(header: Header, rows: Rows, request: Request) -> bool | None:
    names = [plain(cell) for cell in header.names]
    if "type" not in names or request.options.directed is not None:
        return None
    column, first = names.index("type"), rows.text.sample(header.separator)
    if not any("".join(row.cells[column:][:1]).lower() in ("directed", "undirected") for row in first):
        return None
    expected = "a type, Directed or Undirected (or pass --directed or --undirected)"
    types = Rows(rows.text, Layout(header.separator, "s" * column + "ls", column + 1, expected))
    undirected = np.array([str(kind).lower() == "undirected" for kind in types.number_labels()])[types.ids]
    if undirected.any() != undirected.all():
        cause = "directed and undirected edges are mixed; pass --directed or --undirected"
        raise types.error(cause, int((undirected != undirected[0]).argmax()))
    return not undirected[0]
