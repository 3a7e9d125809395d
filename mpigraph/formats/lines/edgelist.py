"""Edge lists, an edge a row: SNAP, KONECT and CSV with or without a header."""

from dataclasses import replace
from typing import NamedTuple

from mpigraph.columns import names as naming
from mpigraph.columns.direction import cost_columns
from mpigraph.columns.matrices import find_square
from mpigraph.columns.roles import Roles, assign_roles
from mpigraph.columns.table import Doubt, is_whole, some_of
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.errors import Guess, InputError
from mpigraph.formats.listing import Listing, Request, edge_listing
from mpigraph.formats.options import Output
from mpigraph.formats.rows import doubts, lone_rows
from mpigraph.formats.rows.direction import with_stated_direction
from mpigraph.formats.rows.header import Header, check_first_rows, find_header, sampled_table
from mpigraph.formats.signatures import EDGE_LIST_SIGNATURE, has_konect_banner
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.graph_lines import edge_rows
from mpigraph.formats.text.preview import OPENING, Row, Text


class _Preamble(NamedTuple):
    """What the comments above the first row state."""

    directed: bool | None = None
    edges: int | None = None
    line: int = 0
    is_ours: bool = False


def read(text: Text, request: Request) -> Listing:
    if has_konect_banner(text):
        from mpigraph.formats.lines import konect

        return konect.read(text, request)
    if b"{" in text.data[text.start : text.start + OPENING]:
        from mpigraph.formats.lines import braces

        if braces.has_braces(text):
            return braces.read(text, request)
    preamble = _preamble(text)
    is_forced = request.options.format is not None or preamble.is_ours
    header = None if preamble.is_ours else find_header(text, request.options)
    separator = header.separator if header else " " if preamble.is_ours else text.separator()
    body = text.below(header.row) if header and header.row else text
    if header and not header.row:
        body = text.at(*_start_of_rows(text, separator))
    elif header and doubts.has_hashtags_below_header(header, body):
        body = replace(body, hashtags=True)
    rows, roles, labels, is_lone = _scan(body, separator, header, request, preamble.is_ours)
    if marks := doubts.marks_that_start_labels(labels, rows, header is not None):
        rows, roles, labels, is_lone = _scan(
            replace(body, **marks), separator, header, request, preamble.is_ours
        )
    listing = edge_listing("edge list", rows, labels, request, roles.weight is not None)
    if is_lone is not None:
        flags = "--format edgelist"
        if header and header.is_guess:  # that flag alone would make an edge of the header
            flags += f" {roles.reading.table.ends_flag(roles.ends)}"
        listing = listing.closing(is_lone).noting(lone_rows.remark(rows, is_lone, roles.ends, flags))
    if roles.ends[0] > roles.ends[1]:
        listing = listing._replace(tails=listing.heads, heads=listing.tails)
    listing = listing._replace(
        directed=text.directed if preamble.directed is None else preamble.directed, used=roles.used
    ).noting(*roles.notes)
    if not preamble.is_ours:
        listing = listing._replace(reading=roles.reading)
    sample = rows.text.sample(separator)
    if header:
        listing = _under_header(listing, header, rows, roles, request)
    elif not is_forced:
        listing = listing.noting(*doubts.first_row_notes(rows, listing, roles.weight, request))
    if preamble.edges not in (None, rows.count):
        listing = listing.noting(
            f"line {preamble.line} speaks of {preamble.edges:,} edges, but {rows.count:,} follow"
        )
    listing = listing.warning(*doubts.skipped_row_warnings(rows, header is not None))
    return listing.noting(*doubts.label_notes(rows, labels, sample, roles.ends, is_forced))


def _start_of_rows(text: Text, separator: str) -> tuple[int, int]:
    first = text.sample(separator)[0]
    return first.start, first.line


def _scan(
    body: Text, separator: str, header: Header | None, request: Request, is_ours: bool
) -> tuple[Rows, Roles, Array, Array | None]:
    """The rows, the roles of their columns, the labels, and which rows have only one end."""
    sample = body.sample(separator)
    table = sampled_table(body, separator, header.names if header else None)
    is_guessed = request.options.format is None and not is_ours
    is_padded = len({row.width for row in sample}) == 1
    ragged = doubts.ragged_rows(sample) if is_guessed and not header and not is_padded else None
    try:
        roles = assign_roles(table, request.asked, is_ours or bool(ragged), bool(header and header.row))
    except Doubt as doubt:
        raise body.error(str(doubt), sample[0].line if sample else None) from None
    if is_guessed:
        check_first_rows(body, sample, roles.ends, "edgelist", bool(header and header.row))
    try:
        rows, labels, is_lone = lone_rows.scanned(
            body, _layout(header, separator, sample, roles, request), is_guessed
        )
    except InputError as error:
        raise InputError(
            f"{error}{'; if each line lists neighbours, pass --format adjlist' * bool(ragged)}"
        ) from None
    if ragged:
        advice = "pass --format adjlist if each line lists neighbours, or --format edgelist if it is one edge"
        raise body.error(f"the rows vary in width; {table.first_row()}; {advice}", ragged.line)
    return rows, roles, labels, is_lone


def _preamble(text: Text) -> _Preamble:
    first = text.sample(" ")[:1]
    end = min(first[0].start if first else len(text.data), text.start + OPENING)
    lines = text.data[text.start : end].decode(errors="replace").lower().splitlines()
    found = _Preamble()
    for number, line in enumerate(lines, text.line):
        words = line.lstrip("#% \t").split()
        counts = [int(word) for word in words if word.isdecimal() and len(word) < 20]
        if words[:1] in (["directed"], ["undirected"]) and "".join(words[1:2]).rstrip(":") == "graph":
            found = found._replace(directed=words[0] == "directed", is_ours=EDGE_LIST_SIGNATURE in line)
        elif words[::2] == ["nodes:", "edges:"] and len(counts) == 2:
            found = found._replace(edges=counts[1], line=number)
    return found


def _layout(
    header: Header | None, separator: str, sample: list[Row], roles: Roles, request: Request
) -> Layout:
    """Rows must agree in width wherever a difference could mean shifted columns or a lost line break."""
    used = dict.fromkeys(roles.ends, "l")
    is_cost = roles.weight in (cost_columns(roles.reading.table, roles.weight) or ())  # read with its twin
    if roles.weight is not None and request.wants_weights and not is_cost:
        used[roles.weight] = "n"
    header = header if header and header.row else None
    least = max(used) + 1
    widths = [len(row.cells) for row in sample] or [least]
    numbered = all(is_whole(cell) for row in sample[:1] for cell in row.cells[:2])
    padded = separator != " " and len({row.width for row in sample}) == 1
    named = max(len(header.names), header.row.width) if header and header.row else 0
    width = max(least, named or (sample[0].width if padded else widths[0]))
    if separator == " " and not numbered:
        least = width  # or a space inside a name would pass unnoticed
    free = numbered and separator == " " and not header and (width > 3 or request.options.weight_column)
    letters = "".join(used.get(column, "s") for column in range(width)) + ("s" if free else "x")
    expected = "two vertices and a weight" if "n" in letters else "two vertices"
    if header:
        expected = f"the columns {some_of(header.names)}"
    elif width > len(used):
        expected = f"{width} fields like line {sample[0].line}"
    if widths[0] == 1 and not header:
        expected += " (--skip-rows passes over a title; see also --separator and --format)"
    elif separator == " " and not numbered:
        expected += " (quote labels that hold spaces)"
    return Layout(separator, letters, least, expected)


def _under_header(listing: Listing, header: Header, rows: Rows, roles: Roles, request: Request) -> Listing:
    names, labels = header.names, listing.labels
    if labels.dtype == object and max(roles.ends) < len(names):
        tail, head = (labels == names[end] for end in roles.ends)
        if tail.any() and (repeats := tail[listing.tails] & head[listing.heads]).any():
            raise rows.error("the header stands here again; remove the line", int(repeats.argmax()))
    listing = with_stated_direction(listing, rows, roles, request)
    if listing.unused and roles.weight is not None:
        name = repr(names[roles.weight]) if roles.weight < len(names) else roles.weight + 1
        listing = listing._replace(unused=f"weight column {name}")
    if header.row and header.title:
        listing = listing.noting(f"the text above the header on line {header.row.line} is skipped as a title")
    if header.row and header.is_guess and len(names) < 4 and all(names) and roles.weight is None:
        advice = f"pass {roles.reading.table.ends_flag(roles.ends)} if it is, or else --format edgelist"
        are_roles = all(naming.plain(name) in naming.ROLES for name in names[:2])
        is_sure = are_roles or labels.dtype != object or request.options.columns is not None
        remark = f"line {header.row.line} is read as a header"
        listing = listing.noting(remark if is_sure else Guess(f"{remark}; {advice}"))
    return listing


def write(graph: GraphArrays, output: Output) -> GraphArrays:
    """Under a .csv or .tsv name, a table with a header."""
    if isolated := int((graph.degrees("both", weighted=False) == 0).sum()):
        output.lose(f"cannot keep vertices without edges ({isolated:,}); .mpg can")
    separator = output.separator
    marks_type = separator != " " and not graph.directed
    if separator != " ":
        taken = graph.index_by_label if graph.labels.dtype == object else ()
        names = ["source", "target"]
        while any(name in taken for name in names):  # the header must not look like an edge
            names = [f"{name}_id" for name in names]
        output.line(separator.join(names + ["weight"] * graph.weighted + ["type"] * marks_type))
    elif not graph.directed or graph.labels.dtype == object or _looks_square(graph):
        output.line(f"# {'Directed' if graph.directed else 'Undirected'} {EDGE_LIST_SIGNATURE}")
    output.file.writelines(edge_rows(graph, separator, after=f"{separator}Undirected" * marks_type))
    return graph


def _looks_square(graph: GraphArrays) -> bool:
    if graph.num_edges != 3:
        return False
    grid = [line.split() for line in b"".join(edge_rows(graph)).decode().splitlines()]
    return find_square(grid, len(grid), len(grid[0])) is not None
