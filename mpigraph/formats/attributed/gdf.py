"""GUESS's GDF: a table of vertices below `nodedef>`, and one of edges below `edgedef>`."""

import re

from mpigraph.formats.attributed.network import Network
from mpigraph.formats.listing import Listing, Request
from mpigraph.formats.text.preview import Text

# The scanner knows no single quotes, which GDF's writers prefer.
_CELL = re.compile(r"""\s*(?:'(.*?)'|"((?:[^"]|"")*)"|([^,]*?))\s*(?:,|$)""")
_TRUE = ("true", "1")


def read(text: Text, request: Request) -> Listing:
    network = Network(text, request, "GDF")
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
                raise network.invalid(f"expected the columns {', '.join(names)}", line)
            values = defaults | {name: cell for name, cell in zip(names, cells, strict=False) if cell}
            if has_edges:
                _add_edge(network, cells, {name: values[name] for name in names[2:] if name in values})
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
    for definition in filter(str.strip, re.split(r",(?![^(]*\))", definitions)):
        name, *default = re.split(r"(?i)\s+default\s+", definition.strip(), maxsplit=1)
        names.append((name.rsplit(None, 1) or [name])[0].strip("'\""))
        if default:
            defaults[names[-1]] = default[0].strip("'\"")
    return names, defaults


def _cells(content: str) -> list[str]:
    if "'" not in content and '"' not in content:
        return [cell.strip() for cell in content.split(",")]
    return [single or double.replace('""', '"') or bare for single, double, bare in _CELL.findall(content)]


def _add_edge(network: Network, cells: list[str], values: dict[str, str]) -> None:
    is_arc = any(name.lower() == "directed" and value.lower() in _TRUE for name, value in values.items())
    edge = network.edge(cells[0], cells[1], is_arc)
    for name, value in values.items():
        if name.lower() != "directed":
            network.set_of_edge(edge, name, value)
