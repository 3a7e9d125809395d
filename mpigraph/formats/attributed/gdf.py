"""GUESS's GDF: a table of vertices below `nodedef>`, and one of edges below `edgedef>`."""

import re

from mpigraph.columns.table import some_of
from mpigraph.formats.attributed.network import ParsedNetwork
from mpigraph.formats.listing import Listing, Request
from mpigraph.formats.text.preview import Text

# The scanner knows no single quotes, which GDF's writers prefer.
_QUOTED = {
    "'": re.compile(r"'(.*?)'\s*+(?:,|$)").match,
    '"': re.compile(r'"((?:[^"]|"")*+)"\s*+(?:,|$)').match,
}
_CELL_START = re.compile(r"\S").search


def read(text: Text, request: Request) -> Listing:
    network = ParsedNetwork(text, request, "GDF")
    names: list[str] = []
    defaults: dict[str, str] = {}
    has_edges = states_direction = False
    for line, content in enumerate(map(str.strip, re.split(r"\r\n?|\n", text.decoded())), text.line):
        if content[:8].lower() in ("nodedef>", "edgedef>"):
            has_edges = content[0] in "eE"
            names, defaults = _columns(content[8:])
            states_direction = has_edges and "directed" in map(str.lower, names)
        elif content and names:
            cells = _cells(content)
            if any(cells[len(names) :]) or not all([*cells, ""][: 1 + has_edges]):
                raise network.invalid(f"expected the columns {some_of(names)}", line)
            values = defaults | {name: cell for name, cell in zip(names, cells, strict=False) if cell}
            if has_edges:
                further = [(name, values[name]) for name in names[2:] if name in values]
                network.edge_with(cells[0], cells[1], False, further)
            else:
                vertex = network.vertex(cells[0])
                for name, value in values.items():
                    network.set_of_vertex(vertex, name, value)
    if not names:
        raise network.invalid("it has no nodedef> line")
    return network.listing(states_direction or None)


def _columns(definitions: str) -> tuple[list[str], dict[str, str]]:
    """Each is a name, a type, and perhaps `default VALUE`."""
    names, defaults = list[str](), dict[str, str]()
    for definition in filter(str.strip, re.findall(r"(?:[^,(]++|\([^()]*+\)|\()++", definitions)):
        name, *default = re.split(r"(?i) default ", " ".join(definition.split()), maxsplit=1)
        names.append((name.rsplit(None, 1) or [name])[0].strip("'\""))
        if default:
            defaults[names[-1]] = default[0].strip("'\"")
    return names, defaults


def _cells(content: str) -> list[str]:
    if "'" not in content and '"' not in content:
        return [cell.strip() for cell in content.split(",")]
    cells, place, quotes = list[str](), 0, dict(_QUOTED)
    while start := _CELL_START(content, place):
        place, mark = start.start(), start[0]
        if mark in quotes and (quoted := quotes[mark](content, place)):
            cells.append(quoted[1].replace('""', '"') if mark == '"' else quoted[1])
            place = quoted.end()
            continue
        if mark == "'":  # no later one is closed either, and each would search the rest of the line
            quotes.pop(mark, None)
        end = comma if (comma := content.find(",", place)) >= 0 else len(content)
        cells.append(content[place:end].strip())
        place = end + 1
    return cells
