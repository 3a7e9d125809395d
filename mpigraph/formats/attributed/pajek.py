"""Pajek: `*Vertices n`, then any of `*Arcs`, `*Edges`, `*Arcslist`, `*Edgeslist` and `*Matrix`."""

import re
from collections.abc import Iterator

from mpigraph.columns.table import is_number
from mpigraph.core.host.resources import size_objection
from mpigraph.errors import Guess
from mpigraph.formats.attributed.network import ParsedNetwork
from mpigraph.formats.listing import Listing, Request
from mpigraph.formats.text.preview import Text

_VERTEX = re.compile(r"""(\d+)(?:\s+(?:"(.*?)"(?!\S)|(\S+)))?""").match
_LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
Lines = list[tuple[int, str]]


def read(text: Text, request: Request) -> Listing:
    network = ParsedNetwork(text, request, "Pajek")
    count = first_mode = 0
    kinds: set[str] = set()
    for line, (kind, *rest), lines in _sections(text):
        if kind == "*vertices" and not kinds:
            count, first_mode = _declare_vertices(network, line, rest, lines)
        elif kind in _LINKS and "*vertices" in kinds:
            if kind == "*matrix":
                _add_matrix(network, line, lines, count, first_mode)
            else:
                _add_links(network, kind, lines)
        elif kind != "*network" or kinds:
            if "*vertices" in kinds:
                network.notes.append(
                    Guess(f"only the first network is read: the text from line {line} is ignored")
                )
            if kind != "*network" and kind not in ("*partition", "*vector", "*permutation", "*cluster"):
                raise network.invalid(f"its {kind} section is out of place, or not supported", line)
            break
        kinds |= {kind} - {"*network"}
    if "*vertices" not in kinds:
        raise network.invalid("it has no *Vertices line")
    return network.listing(not kinds & {"*edges", "*edgeslist"} and len(kinds) > 1, prefers_labels=True)


def _sections(text: Text) -> Iterator[tuple[int, list[str], Lines]]:
    sections: list[tuple[int, list[str], Lines]] = []
    for number, line in enumerate(map(str.strip, re.split(r"\r\n?|\n", text.decoded())), text.line):
        if line.startswith("*"):
            sections.append((number, line.lower().split(), []))
        elif sections and line and not line.startswith("%"):
            sections[-1][2].append((number, line))
    return iter(sections)


def _declare_vertices(network: ParsedNetwork, line: int, words: list[str], lines: Lines) -> tuple[int, int]:
    """Their number, and that of the first mode if there are two."""
    counts = [int(word) for word in words[:2] if word.isdecimal() and len(word) < 20]
    if not counts or counts[1:] > counts[:1]:
        raise network.invalid("*Vertices must be followed by their number", line)
    if objection := size_objection(counts[0], 12 * counts[0]):  # each is a few of Python's objects here
        raise network.refusal(objection.replace(f" and {12 * counts[0]:,} edges", ""), line)
    labels = {}
    for vertex in range(1, counts[0] + 1):
        network.vertex(str(vertex))
    for number, content in lines:
        found = _VERTEX(content)
        labels[_checked(network, found[1] if found else content.split()[0], number)] = found and (
            found[2] or found[3]
        )
    for name, vertex in network.numbers.items() if any(labels.values()) else ():
        network.set_of_vertex(vertex, "label", labels.get(name) or name)
    return counts[0], counts[1] if counts[1:] else 0


def _add_links(network: ParsedNetwork, kind: str, lines: Lines) -> None:
    is_arc = kind.startswith("*arcs")
    for number, content in lines:
        words = content.split()
        tail = _checked(network, words[0], number)
        if kind.endswith("list"):
            for word in words[1:]:
                network.edge(tail, _checked(network, word.removeprefix("-"), number), is_arc)
        elif len(words) < 2:
            raise network.invalid("a link needs two vertices", number)
        else:
            edge = network.edge(tail, _checked(network, words[1], number), is_arc)
            is_style_or_time = len(words) < 3 or words[2].isalpha() or words[2][0] == "["  # `c Blue`, `[2-5]`
            if words[2:] and (is_number(words[2]) or not is_style_or_time):
                network.set_of_edge(edge, "weight", words[2])


def _add_matrix(network: ParsedNetwork, line: int, lines: Lines, count: int, first_mode: int) -> None:
    """With two modes, the rows are the first and the columns the second."""
    cells = [cell for _, content in lines for cell in content.split()]
    rows, columns = first_mode or count, count - first_mode
    if len(cells) != rows * columns or not all(map(is_number, set(cells))):
        raise network.invalid(f"*Matrix must be followed by {rows} x {columns} numbers", line)
    for place, cell in enumerate(cells):
        if cell.strip("+-0.") and not re.fullmatch(r"[-+0.]+e.*", cell, re.IGNORECASE):
            row, column = divmod(place, columns)
            edge = network.edge(str(row + 1), str(first_mode + column + 1), not first_mode)
            network.set_of_edge(edge, "weight", cell)


def _checked(network: ParsedNetwork, word: str, line: int) -> str:
    if (name := word.lstrip("0")) not in network.numbers:
        raise network.invalid(f"vertex {word} is not among the {len(network.numbers)} that it declares", line)
    return name
