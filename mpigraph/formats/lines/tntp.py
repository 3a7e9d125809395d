"""TNTP, of the Transportation Networks collection: `<TAG> value` lines, a `~` header, and a link a line."""

import re
from collections.abc import Callable

import numpy as np

from mpigraph.columns.roles import assign_roles
from mpigraph.columns.table import Table
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.errors import Guess
from mpigraph.formats.listing import Listing, Request, check_count, check_promise, edge_listing, number_from
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.preview import Text

_COLUMNS = "init_node term_node capacity length free_flow_time b power speed toll link_type".split()
_COMMENTS = "~<"

_ORIGIN = re.compile(rb"(?im)^[ \t]*origin[ \t]+(\d+)")
_TRIP = re.compile(rb"(?<!\d)(\d+)[ \t]*:[ \t]*([^\s;]+)[ \t]*;?")


def read(text: Text, request: Request) -> Listing:
    body = text.with_data(text.data[text.start :].replace(b";", b" "))
    sample = body.sample(" ", _COMMENTS)
    above = body.data[: sample[0].start if sample else None].decode(errors="replace")
    tags = {name.upper(): int(value) for name, value in re.findall(r"<([\w ]+)>[ \t]*([0-9]{1,18})\b", above)}
    if "NUMBER OF LINKS" not in tags:
        raise text.error("this TNTP file has no <NUMBER OF LINKS>; the graph is in the one named *_net.tntp")
    vertices, edges = tags.get("NUMBER OF NODES", 0), tags["NUMBER OF LINKS"]
    check_promise(text, text.line, vertices, edges)
    cells = [row.cells for row in sample]
    table = Table(_names(above, max(map(len, cells), default=len(_COLUMNS))), cells)
    roles = assign_roles(table, request.asked, is_plain=True, has_row_of_names=True)
    letters = "ll" + ("s" * (roles.weight - 2) + "n" if roles.weight and request.wants_weights else "")
    layout = Layout(" ", f"{letters}s", len(letters), "a link", comments=_COMMENTS, indices=True)
    rows, notes = Rows(body, layout), roles.notes
    check_count(text, text.line, edges, rows.count, "links")
    if 1 <= rows.ids.min(initial=1) and rows.ids.max(initial=0) <= vertices:
        labels = number_from(rows, 1, vertices)
    else:
        labels = rows.number_labels()
        notes.append("the nodes are not numbered from 1 as declared, so only those with a link are kept")
    zones = np.flatnonzero(labels < tags.get("FIRST THRU NODE", 0))
    listing = edge_listing("TNTP", rows, labels, request, roles.weight is not None)
    unused = listing.unused and f"weight {table.shown(roles.weight or 0)}"
    return listing._replace(directed=True, unused=unused, used=roles.used, zones=zones).noting(*notes)


def _names(above: str, width: int) -> list[str]:
    """Those of the last `~` line, if it names a length; else the usual ones."""
    for line in re.findall(r"(?m)^[ \t]*~(.*)", above)[-1:]:
        for names in ([name.strip() for name in line.strip().split("\t")], line.split()):
            if len(names) >= width and any(name.lower().startswith("length") for name in names):
                return names[:width]
    return _COLUMNS[:width]


def read_trips(
    text: Text, graph: GraphArrays, tell: Callable[[str], None]
) -> tuple[Array, Array, Array] | None:
    """Lines `Origin o`, each followed by entries `destination : amount;`. None if there is no such line."""
    head, *blocks = _ORIGIN.split(re.sub(rb"(?m)^[ \t]*~.*", b"", text.data[text.start :]))
    if not blocks:
        return None
    trips = []
    for origin, block in zip(blocks[::2], blocks[1::2], strict=True):
        if rest := _TRIP.sub(b"", block).split():
            word = rest[0].decode(errors="replace")
            raise text.error(f"expected `destination : amount;` under origin {origin.decode()}, not {word!r}")
        trips += [(origin, *trip) for trip in _TRIP.findall(block)]
    try:
        table = np.array([float(number) for trip in trips for number in trip]).reshape(-1, 3)
        table = table[table[:, 2] != 0]  # a zone without trips need have no link
        origins, destinations = graph.indices(table[:, :2].astype(np.int64).ravel()).reshape(-1, 2).T
    except ValueError as error:
        raise text.error(str(error)) from None
    declared = re.search(rb"(?i)<total od flow>[ \t]*(\d+\.?\d*(e[-+]?\d+)?)", head)
    if declared and not np.isclose(float(declared[1]), table[:, 2].sum(), rtol=1e-3):
        totals = f"declares {float(declared[1]):,.10g} trips, but lists {table[:, 2].sum():,.10g}"
        tell(Guess(f"{text.name} {totals}; it may be cut short"))
    return origins, destinations, table[:, 2]
