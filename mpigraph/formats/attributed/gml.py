"""GML: nested lists of keys and values. The vertices go by their labels if each has its own."""

import re
from collections.abc import Iterator
from html.entities import html5

from mpigraph.errors import Guess
from mpigraph.formats.attributed.network import DEEPEST, TOO_DEEP, ParsedNetwork
from mpigraph.formats.listing import Listing, Request
from mpigraph.formats.text.preview import Text

# A key with its value or its opening bracket; a closing bracket; a comment; or anything else.
_ITEM = re.compile(r"""\s*(?:([A-Za-z_][\w.:-]*)\s*(?:(\[)|"([^"]*)"|([^\s\[\]"#]+))|(\])|#[^\n\r]*|(\S))""")
# Unlike HTML's, an entity always ends in a semicolon, so the `&reg` of `a=1&region=eu` is none.
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|(\w{1,32}));")
Entries = list[tuple[str, str]]


def read(text: Text, request: Request) -> Listing:
    network = ParsedNetwork(text, request, "GML")
    edges, is_directed, graphs = [], False, 0
    for kind, entries in _records(text, network):
        values = dict(entries)
        if graphs:
            graphs += kind == "graph"
        elif kind == "graph":
            is_directed, graphs = values.get("directed", "0").lower() in ("1", "true"), 1
        elif kind == "node":
            if (name := _id(network, values, "node", "id")) in network.numbers:
                raise network.invalid(f"two nodes have the id {name}")
            vertex = network.vertex(name)
            for key in values.keys() - {"id"}:
                network.set_of_vertex(vertex, key, values[key])
        else:
            kept = [(key, value) for key, value in entries if key not in ("source", "target", "id", "key")]
            edges.append(
                (_id(network, values, "edge", "source"), _id(network, values, "edge", "target"), kept)
            )
    if not graphs:
        raise network.invalid("it has no `graph [`")
    for tail, head, entries in edges:
        if tail not in network.numbers or head not in network.numbers:
            raise network.invalid(f"the edge from {tail} to {head} ends at no node")
        network.edge_with(tail, head, is_directed, entries)
    if graphs > 1:
        network.notes.append(Guess("the file holds several graphs, of which only the first is read"))
    return network.listing(is_directed, prefers_labels=True)


def _records(text: Text, network: ParsedNetwork) -> Iterator[tuple[str, Entries]]:
    """Each node, edge and graph as it closes, with its plain values."""
    content = text.decoded()
    keys: list[str] = []
    lists: list[Entries] = [[]]
    for item in _ITEM.finditer(content.rstrip()):
        key, opening, string, word, closing, stray = item.groups()
        if opening:
            keys.append(key)
            lists.append([])
        elif key:
            lists[-1].append((key, word or (_ENTITY.sub(_character, string) if "&" in string else string)))
        elif closing and not keys:
            stray = closing
        elif closing:
            kind, entries = keys.pop(), lists.pop()
            if (keys == ["graph"] and kind in ("node", "edge")) or (not keys and kind == "graph"):
                yield kind, entries
        if stray or len(keys) > DEEPEST:
            line = text.line + content.count("\n", 0, item.end())
            found = content[item.end() - 1 :][:20].split()[0]
            raise network.invalid(f"found {found!r}", line) if stray else text.error(TOO_DEEP, line)
    if keys:
        raise network.invalid(f"`{keys[-1]} [` is never closed")


def _character(entity: re.Match[str]) -> str:
    decimal, hexadecimal, name = entity.groups()
    if name:
        return html5.get(f"{name};", entity[0])
    code = int(decimal) if decimal else int(hexadecimal, 16)
    return chr(code) if 0 < code <= 0x10FFFF and not 0xD800 <= code <= 0xDFFF else entity[0]


def _id(network: ParsedNetwork, values: dict[str, str], kind: str, key: str) -> str:
    if key not in values:
        raise network.invalid(f"a{'n' * (kind == 'edge')} {kind} has no {key}")
    return values[key]
