"""What the header of an edge list says beyond the two ends: weights and direction."""

import numpy as np

from mpigraph.formats.listing import Listing, Request
from mpigraph.formats.options import WeightUse
from mpigraph.formats.table.header import Header, plain, weight_columns
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.preview import Row, Text, is_number


def named_weight(text: Text, header: Header, sample: list[Row], request: Request) -> int | None:
    names, ends = header.row.cells, (header.tail, header.head)
    named = [column for column in weight_columns(names) if column not in ends]
    if request.wants_weights and (len(named) > 1 or (not named and request.use is WeightUse.POSITIVE)):
        cause = "several columns may hold the weights" if named else "no column is named as the weight"
        raise text.error(f"{cause}; pick one of {', '.join(names)} with --weight-column", header.row.line)
    if named and request.use is WeightUse.KEEP and sample and sample[-1].end == len(text.data):
        filled = any(len(row.cells) > named[0] and row.cells[named[0]] for row in sample)
        return named[0] if filled else None  # a column that is empty throughout
    return named[0] if named else None


def under_header(
    listing: Listing, header: Header, rows: Rows, weight: int | None, request: Request
) -> Listing:
    _check_header_is_not_repeated(header, rows, listing)
    if listing.unused and weight is not None:
        listing = listing._replace(unused=f"weight column {_column_name(header, weight)}")
    if (directed := _stated_direction(header, rows, request)) is not None:
        listing = listing._replace(directed=directed)
    return listing._replace(
        notes=tuple(_header_notes(header, rows.text.sample(header.separator), weight, request))
    )


def _stated_direction(header: Header, rows: Rows, request: Request) -> bool | None:
    """Gephi's Type column."""
    names = [plain(cell) for cell in header.row.cells]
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


def _check_header_is_not_repeated(header: Header, rows: Rows, listing: Listing) -> None:
    if listing.labels.dtype == object:
        tail, head = (listing.labels == header.row.cells[end] for end in (header.tail, header.head))
        if tail.any() and (repeats := tail[listing.tails] & head[listing.heads]).any():
            raise rows.error("the header stands here again; remove the line", int(repeats.argmax()))


def _column_name(header: Header, column: int) -> str:
    return repr(header.row.cells[column]) if column < len(header.row.cells) else str(column + 1)


def _header_notes(header: Header, sample: list[Row], weight: int | None, request: Request) -> list[str]:
    notes = []
    if header.title:
        notes.append(f"the text above the header on line {header.row.line} is skipped as a title")
    if weight is None and request.wants_weights and sample:
        for column, cell in enumerate(sample[0].cells):
            if is_number(cell) and column not in (header.tail, header.head):
                name = _column_name(header, column)
                return [*notes, f"column {name} is unused; --weight-column would take weights from it"]
    return notes
