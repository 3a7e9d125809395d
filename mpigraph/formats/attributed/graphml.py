"""GraphML. Nested graphs are flattened, and a vertex that holds one stays a vertex."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.weights import weight_text
from mpigraph.errors import Guess, InputError
from mpigraph.formats.attributed.xml_stream import Attributes, Closer, XmlReader
from mpigraph.formats.listing import Listing, Request
from mpigraph.formats.options import Output
from mpigraph.formats.text.preview import Text

_ID = rb'"([^"<&\0-\x1f]*+)"'
_OWN_ID = rb'(?: id="[^"<&]*+")?+'
_NODE = b"node id=" + _ID
_EDGE = b"edge" + _OWN_ID + b" source=" + _ID + b" target=" + _ID + _OWN_ID
_PIECE = 1 << 16
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_ESCAPES = {ord(mark): f"&#{ord(mark)};" for mark in '&<>"\t\n\r'}


def read(text: Text, request: Request) -> Listing:
    reader = _Reader(text, request)
    reader.parse()
    if reader.is_directed is None:
        raise reader.network.invalid("it has no <graph>")
    return reader.network.listing(reader.is_directed)


class _Reader(XmlReader):
    def __init__(self, text: Text, request: Request) -> None:
        super().__init__(text, request, "GraphML")
        self.is_directed: bool | None = None  # the outermost graph
        self._names: dict[str, str] = {}  # of the keys
        self._domains: dict[str, str] = {}
        self._key = ("", "")  # the open one's name and domain
        self._defaults: list[bool] = []  # whether the edges of each open graph are directed

    def read_run(self, piece: bytes, start: int) -> int:
        """Plain nodes and edges, as programs write them by the million, are matched many at a time."""
        network = self.network
        if self.owners[-1:] != [("graph", 0)]:
            return start
        names, (ids, *values), start = self._match("node", _NODE, network.keeps_of_vertices, piece, start)
        vertices = network.vertices(ids)
        for name, column in zip(names, values, strict=True):
            for vertex, value in zip(vertices, column, strict=True):
                if value:
                    network.set_of_vertex(vertex, name, value)
        names, (tails, heads, *values), start = self._match(
            "edge", _EDGE, network.keeps_of_edges, piece, start
        )
        network.edges(tails, heads, self._defaults[-1], list(zip(names, values, strict=True)))
        return start

    def _match(
        self, tag: str, opening: bytes, keeps: Callable[[str], bool], piece: bytes, start: int
    ) -> tuple[list[str], list[list[str]], int]:
        """The attributes that matter, a column for each id and each of those, and where the run ends."""
        keys = [key for key, domain in self._domains.items() if domain in (tag, "all")]
        kept = [key for key in keys if keeps(self._names[key])]
        # An attribute of edges goes the slow way until one value of it is known.
        taken = [key for key in kept if tag == "node" or self.network.collects_of_edges(self._names[key])]
        data = [rb'%b">([^<&\r\0]*+)' % re.escape(key.encode()) for key in taken]
        data += [rb'%b">[^<]*+' % re.escape(key.encode()) for key in keys if key not in kept]
        content = rb'(?:\s*+<data key="(?:%b)</data>)*' % (b"|".join(data) or rb"(?!)")
        found = re.compile(rb"\s*+<%b *+(?:/>|>%b\s*+</%b>)|((?s:.+))" % (opening, content, tag.encode()))
        rows = found.findall(piece, start)
        rest = len(rows.pop()[-1]) if rows and rows[-1][-1] else 0
        try:
            columns = [b"\0".join(column).decode().split("\0") for column in zip(*rows, strict=True)][:-1]
        except UnicodeDecodeError:
            columns, rest = [], len(piece) - start
        return [self._names[key] for key in taken], columns or [[]] * (found.groups - 1), len(piece) - rest

    def open_graphml(self, attributes: Attributes) -> None:
        pass

    def open_key(self, attributes: Attributes) -> None:
        key = self.required(attributes, "id")
        self._names[key] = attributes.get("attr.name", key)
        self._domains[key] = attributes.get("for", "all")
        self._key = self._names[key], self._domains[key]

    def open_default(self, attributes: Attributes) -> Closer:
        name, domain = self._key

        def receive(value: str) -> None:
            if domain in ("edge", "all"):
                self.network.edge_defaults[name] = value
            if domain in ("node", "all") and self.network.keeps_of_vertices(name):
                self.network.vertex_defaults[name] = value

        return self.collect(receive)

    def open_graph(self, attributes: Attributes) -> Closer:
        if self.is_directed is not None and not self.owners:
            self.network.notes[:] = [Guess("the file holds several graphs, of which only the first is read")]
            self.skip()
            return None
        default = attributes.get("edgedefault")
        self._defaults.append(self._defaults[-1] if self._defaults and not default else default == "directed")
        self.is_directed = self._defaults[0]
        self.owners.append(("graph", 0))
        return self._close_graph

    def open_node(self, attributes: Attributes) -> Closer:
        return self.enter("node", self.network.vertex(self.required(attributes, "id")))

    def open_edge(self, attributes: Attributes) -> Closer:
        stated = attributes.get("directed")
        is_arc = self._defaults[-1:] == [True] if stated is None else stated.lower() in ("true", "1")
        edge = self.network.edge(
            self.required(attributes, "source"), self.required(attributes, "target"), is_arc
        )
        if "weight" in attributes:
            self.network.set_of_edge(edge, "weight", attributes["weight"])
        return self.enter("edge", edge)

    def open_hyperedge(self, attributes: Attributes) -> None:
        raise self.network.refusal("it has hyperedges, which no graph holds", self.line)

    def open_data(self, attributes: Attributes) -> Closer:
        kind, number = self.owners[-1] if self.owners else ("graph", 0)
        key = attributes.get("key", "")
        name, network = self._names.get(key, key), self.network
        if kind == "edge" and network.keeps_of_edges(name):
            return self.collect(partial(network.set_of_edge, number, name))
        if kind == "node" and network.keeps_of_vertices(name):
            return self.collect(partial(network.set_of_vertex, number, name))
        if kind == "graph" and name == "crs":
            return self.collect(partial(setattr, network, "crs"))
        self.skip()
        return None

    def _close_graph(self) -> None:
        self.owners.pop()
        self._defaults.pop()


def write(graph: GraphArrays, output: Output) -> GraphArrays:
    """A label is the id, and also what Gephi (`label`) and Cytoscape and igraph (`name`) show."""
    texts = list(map(str, graph.labels.tolist()))
    if unfit := next(filter(_NOT_XML.search, texts), None):
        raise InputError(f"XML cannot hold the control character in the label {unfit!r}")
    names = [text.translate(_ESCAPES) for text in texts]
    tails, heads, weights = graph.edge_list()
    output.line(
        '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    )
    for key in ("label", "name"):
        output.line(f'<key id="{key}" for="node" attr.name="{key}" attr.type="string"/>')
    if weights is not None:
        kind = "long" if graph.csr.has_whole_weights and np.abs(weights).max(initial=0) > 2**53 else "double"
        output.line(f'<key id="weight" for="edge" attr.name="weight" attr.type="{kind}"/>')
    output.line(f'<graph edgedefault="{"directed" if graph.directed else "undirected"}">')
    for name in names:
        output.line(f'<node id="{name}"><data key="label">{name}</data><data key="name">{name}</data></node>')
    for start in range(0, len(tails), _PIECE):
        piece = slice(start, start + _PIECE)
        ends = zip(tails[piece].tolist(), heads[piece].tolist(), strict=True)
        lines = [f'<edge source="{names[tail]}" target="{names[head]}">' for tail, head in ends]
        if weights is not None:
            cells = (weight_text(weight, graph.csr.decimals) for weight in weights[piece].tolist())
            lines = [
                f'{line}<data key="weight">{cell}</data>' for line, cell in zip(lines, cells, strict=True)
            ]
        output.line("</edge>\n".join(lines) + "</edge>")
    output.line("</graph>\n</graphml>")
    return graph
