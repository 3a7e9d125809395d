"""Edge lists, an edge a row: SNAP, KONECT and CSV with or without a header."""

from typing import TYPE_CHECKING, NamedTuple

from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.formats.detect import EDGE_LIST_SIGNATURE
from mpigraph.formats.listing import Listing, Request, check_count, check_promise, edge_listing
from mpigraph.formats.options import Output, WeightUse
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.graph_lines import edge_rows
from mpigraph.formats.text.preview import Row, Text, is_number, is_whole

if TYPE_CHECKING:
    from mpigraph.formats.table.header import Header


class _Preamble(NamedTuple):
    """What the comments above the first row state."""

    format: str = "edge list"
    directed: bool | None = None
    bipartite: bool = False
    edges: int | None = None
    line: int = 0
    headerless: bool = False


def read(text: Text, request: Request) -> Listing:
    text = _without_dictionaries(text)
    preamble = _preamble(text)
    forced, header = request.options.format is not None or preamble.headerless, None
    # Most files start with an edge of two integers, and need not load the code that weighs words.
    wordy = not all(len(row.cells) > 1 and all(map(is_whole, row.cells[:2])) for row in text.sample(" ")[:1])
    if wordy and not preamble.headerless:
        from mpigraph.formats.table.header import check_first_rows, find_header
        from mpigraph.formats.table.weight_and_type import under_header

        header = find_header(text, request.options.weight_column, forced)
    separator = header.separator if header else " " if preamble.headerless else text.separator()
    body = text.below(header.row) if header else text
    sample = body.sample(separator)
    ends = (header.tail, header.head) if header else (0, 1)
    if wordy and not forced:
        check_first_rows(text, sample, ends, "edgelist", header is not None)
    weight = _weight_column(text, header, sample, ends, request)
    rows = Rows(body, _layout(header, separator, sample, ends, weight, request))
    if preamble.format == "KONECT" and preamble.edges is not None:
        check_count(text, preamble.line, preamble.edges, rows.count)
    notes = _side_by_side(rows) if preamble.bipartite else []
    listing = edge_listing(preamble.format, rows, rows.number_labels(), request, weight is not None)
    if ends[0] > ends[1]:
        listing = listing._replace(tails=listing.heads, heads=listing.tails)
    listing = listing._replace(directed=preamble.directed)
    if header:
        listing = under_header(listing, header, rows, weight, request)
    elif not forced:
        notes += _first_row_notes(sample, listing, weight, request)
    if preamble.edges not in (None, rows.count):
        notes.append(f"line {preamble.line} speaks of {preamble.edges:,} edges, but {rows.count:,} follow")
    if rows.first_name or rows.glued_comment_line:
        from mpigraph.formats.table.odd_labels import label_notes

        notes += label_notes(rows, listing.labels, sample, ends, forced)
    return listing._replace(notes=(*listing.notes, *notes))


def _preamble(text: Text) -> _Preamble:
    first = text.sample(" ")[:1]
    end = min(first[0].start if first else len(text.data), text.start + 16384)
    lines = text.data[text.start : end].decode(errors="replace").lower().splitlines()
    found = _Preamble()
    for number, line in enumerate(lines, text.line):
        words = line.lstrip("#% \t").split()
        counts = [int(word) for word in words if word.isdecimal() and len(word) < 20]
        if number == text.line and line[:1] == "%" and words[:1] in (["sym"], ["asym"], ["bip"]):
            found = _Preamble("KONECT", words[0] == "asym", words[0] == "bip")
        elif found.format == "KONECT" and number == text.line + 1 and len(words) == len(counts) == 3:
            check_promise(text, number, max(counts[1:]), counts[0])
            found = found._replace(edges=counts[0], line=number)
        elif words[:1] in (["directed"], ["undirected"]) and "".join(words[1:2]).rstrip(":") == "graph":
            found = found._replace(directed=words[0] == "directed", headerless=EDGE_LIST_SIGNATURE in line)
        elif words[::2] == ["nodes:", "edges:"] and len(counts) == 2:
            found = found._replace(edges=counts[1], line=number)
    return found


def _without_dictionaries(text: Text) -> Text:
    """NetworkX writes `u v {'weight': 3}`."""
    if not any("".join(row.cells[2:3]).startswith(("{}", "{'")) for row in text.sample(" ")[:1]):
        return text
    attributes = rb" \{(?:[^\r\n]*?'weight': (?:np\.\w+\()?([^,})\r\n]*))?[^\r\n]*"
    return text.rewritten(attributes, rb" \1")


def _weight_column(
    text: Text, header: "Header | None", sample: list[Row], ends: tuple[int, int], request: Request
) -> int | None:
    chosen, names = request.options.weight_column, header.row.cells if header else []
    if chosen is not None:
        lowered, word = [name.lower() for name in names], str(chosen).strip().lower()
        column = lowered.index(word) if word in lowered else int(word[:9]) - 1 if word.isdecimal() else -1
        width = max([len(names), *(row.width for row in sample)])
        if (0 <= column < width and column not in ends) or not width:
            return column if width else None
        known = f"the header has {', '.join(names)}" if header else f"it has {width} columns and no header"
        cause = "holds the vertices" if column in ends else f"does not exist: {known}"
        raise text.error(f"weight column {chosen!r} {cause}")
    if header is None:
        numeric = (
            any(len(row.cells) > 2 and is_number(row.cells[2]) for row in sample) and sample[0].width > 2
        )
        demanded = request.use is WeightUse.POSITIVE and sample  # the scanner then names the line
        return 2 if numeric or demanded else None
    from mpigraph.formats.table.weight_and_type import named_weight

    return named_weight(text, header, sample, request)


def _layout(
    header: "Header | None",
    separator: str,
    sample: list[Row],
    ends: tuple[int, int],
    weight: int | None,
    request: Request,
) -> Layout:
    """Rows must agree in width wherever a difference could mean shifted columns or a lost line break."""
    used = {ends[0]: "l", ends[1]: "l"}
    if weight is not None and request.wants_weights:
        used[weight] = "n"
    least = max(used) + 1
    widths = [len(row.cells) for row in sample] or [least]
    numbered = all(is_whole(cell) for row in sample[:1] for cell in row.cells[:2])
    padded = separator != " " and len({row.width for row in sample}) == 1
    width = max(least, header.row.width if header else max(widths) if padded else widths[0])
    if separator == " " and not numbered:
        least = width  # or a space inside a name would pass unnoticed
    free = numbered and separator == " " and not header and (width > 3 or request.options.weight_column)
    roles = "".join(used.get(column, "s") for column in range(width)) + ("s" if free else "x")
    expected = "two vertices and a weight" if "n" in roles else "two vertices"
    if header:
        expected = f"the columns {', '.join(header.row.cells)}"
    elif width > len(used):
        expected = f"{width} fields like line {sample[0].line}"
    if widths[0] == 1 and not header:
        expected += " (--skip-rows passes over a title; see also --format)"
    elif separator == " " and not numbered:
        expected += " (quote labels that hold spaces)"
    return Layout(separator, roles, least, expected)


def _side_by_side(rows: Rows) -> list[str]:
    """KONECT numbers each side of a bipartite graph from 1."""
    if rows.count == 0:
        return []
    shift = int(rows.ids[::2].max())
    if not rows.has_plain_ids or rows.ids.min() < 1 or shift + int(rows.ids.max()) >= 2**31:
        raise rows.text.error("a bipartite KONECT file must number each side from 1")
    rows.ids[1::2] += shift
    return [f"the graph is bipartite: {shift} is added to the ids of the second column"]


def _first_row_notes(sample: list[Row], listing: Listing, weight: int | None, request: Request) -> list[str]:
    """The first row is an edge; say so where it could pass for something else."""
    if not sample:
        return []
    first, edges, notes = sample[0], len(listing.tails), []
    if weight is None and request.wants_weights and len(first.cells) > 2:
        notes.append("column 3 holds no numbers, so the graph has no weights; see --weight-column")
    counts = first.counts()
    if len(counts) == 2 and counts[1] == edges - 1 > 2 and listing.labels[-1] == counts[0]:
        notes.append(f"line {first.line} is read as an edge; if it holds the counts, pass --format counted")
    elif listing.labels.dtype == object and edges > 2 and not any(map(is_number, first.cells)):
        ends = [listing.tails[0], listing.heads[0]]
        if not any((column[1:] == end).any() for column in (listing.tails, listing.heads) for end in ends):
            skip = f"--skip-rows {first.next_line - 1}"
            notes.append(f"line {first.line} is read as an edge; if it is a header, pass {skip}")
    return notes


def write(graph: GraphArrays, output: Output) -> GraphArrays:
    """Under a .csv or .tsv name, a table with a header."""
    if isolated := int((graph.total_degrees() == 0).sum()):
        output.lose(f"cannot keep vertices without edges ({isolated:,}); .mpg can")
    separator = output.separator
    marks_type = separator != " " and not graph.directed
    if separator != " ":
        taken = graph.index_by_label if graph.labels.dtype == object else ()
        names = ["source", "target"]
        while any(name in taken for name in names):  # the header must not look like an edge
            names = [f"{name}_id" for name in names]
        output.line(separator.join(names + ["weight"] * graph.weighted + ["type"] * marks_type))
    elif not graph.directed or graph.labels.dtype == object:
        output.line(f"# {'Directed' if graph.directed else 'Undirected'} {EDGE_LIST_SIGNATURE}")
    output.file.writelines(edge_rows(graph, separator, after=f"{separator}Undirected" * marks_type))
    return graph
