"""GraphML. Nested graphs are flattened, and a vertex that holds one stays a vertex."""

from functools import partial

from mpigraph.formats.attributed.xml_stream import Attributes, Closer, XmlReader
from mpigraph.formats.listing import Listing, Request
from mpigraph.formats.text.preview import Text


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
        self._key = ("", "")  # the open one's name and domain
        self._owners: list[tuple[str, int]] = []  # the open graphs, nodes and edges
        self._defaults: list[bool] = []  # whether the edges of each open graph are directed

    def open_graphml(self, attributes: Attributes) -> None:
        pass

    def open_key(self, attributes: Attributes) -> None:
        key = self.required(attributes, "id")
        self._names[key] = attributes.get("attr.name", key)
        self._key = self._names[key], attributes.get("for", "all")

    def open_default(self, attributes: Attributes) -> Closer:
        name, domain = self._key

        def receive(value: str) -> None:
            if domain in ("edge", "all"):
                self.network.edge_defaults[name] = value
            if domain in ("node", "all") and self.network.keeps_of_vertices(name):
                self.network.vertex_defaults[name] = value

        return self.collect(receive)

    def open_graph(self, attributes: Attributes) -> Closer:
        if self.is_directed is not None and not self._owners:
            self.network.notes[:] = ["the file holds several graphs, of which only the first is read"]
            self.skip()
            return None
        default = attributes.get("edgedefault")
        self._defaults.append(self._defaults[-1] if self._defaults and not default else default == "directed")
        self.is_directed = self._defaults[0]
        self._owners.append(("graph", 0))
        return self._close_graph

    def open_node(self, attributes: Attributes) -> Closer:
        self._owners.append(("node", self.network.vertex(self.required(attributes, "id"))))
        return self._close

    def open_edge(self, attributes: Attributes) -> Closer:
        stated = attributes.get("directed")
        is_arc = self._defaults[-1:] == [True] if stated is None else stated.lower() in ("true", "1")
        edge = self.network.edge(
            self.required(attributes, "source"), self.required(attributes, "target"), is_arc
        )
        if "weight" in attributes:
            self.network.set_of_edge(edge, "weight", attributes["weight"])
        self._owners.append(("edge", edge))
        return self._close

    def open_hyperedge(self, attributes: Attributes) -> None:
        raise self.network.refusal("it has hyperedges, which no graph holds", self.line)

    def open_data(self, attributes: Attributes) -> Closer:
        kind, number = self._owners[-1] if self._owners else ("graph", 0)
        key = attributes.get("key", "")
        name, network = self._names.get(key, key), self.network
        if kind == "edge" and network.keeps_of_edges(name):
            return self.collect(partial(network.set_of_edge, number, name))
        if kind == "node" and network.keeps_of_vertices(name):
            return self.collect(partial(network.set_of_vertex, number, name))
        self.skip()
        return None

    def _close(self) -> None:
        self._owners.pop()

    def _close_graph(self) -> None:
        self._owners.pop()
        self._defaults.pop()
