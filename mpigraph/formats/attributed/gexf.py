"""GEXF, in any of its versions and namespaces. Times are ignored: every edge counts."""

from mpigraph.columns.direction import is_two_way
from mpigraph.formats.attributed.xml_stream import Attributes, Closer, XmlReader
from mpigraph.formats.listing import Listing, Request
from mpigraph.formats.text.preview import Text

_TIMES = {"start", "end", "timestamp", "timestamps", "intervals"}


def read(text: Text, request: Request) -> Listing:
    reader = _Reader(text, request)
    reader.parse()
    if reader.edge_type is None:
        raise reader.network.invalid("it has no <graph>")
    if reader.has_times:
        reader.network.notes.append("the times in the file are ignored: every edge counts")
    return reader.network.listing(reader.edge_type == "directed")


class _Reader(XmlReader):
    def __init__(self, text: Text, request: Request) -> None:
        super().__init__(text, request, "GEXF")
        self.edge_type: str | None = None  # the default
        self.has_times = False
        self._titles: dict[tuple[str, str], str] = {}  # of the attributes, by class and id
        self._class = self._title = ""  # of those being declared

    def open_gexf(self, attributes: Attributes) -> None:
        pass

    open_nodes = open_edges = open_attvalues = open_gexf

    def open_graph(self, attributes: Attributes) -> None:
        if self.edge_type is not None:
            self.network.notes[:] = ["the file holds several graphs, of which only the first is read"]
            self.skip()
        self.edge_type = self.edge_type or attributes.get("defaultedgetype", "undirected").lower()

    def open_attributes(self, attributes: Attributes) -> None:
        self._class = attributes.get("class", "node")

    def open_attribute(self, attributes: Attributes) -> None:
        key = self.required(attributes, "id")
        self._title = self._titles[self._class, key] = attributes.get("title", key)

    def open_default(self, attributes: Attributes) -> Closer:
        defaults = self.network.edge_defaults if self._class == "edge" else self.network.vertex_defaults
        return self.collect(lambda value: defaults.update({self._title: value}))

    def open_node(self, attributes: Attributes) -> Closer:
        vertex = self.network.vertex(self.required(attributes, "id"))
        if "label" in attributes:
            self.network.set_of_vertex(vertex, "label", attributes["label"])
        return self.enter("node", vertex)

    def open_edge(self, attributes: Attributes) -> Closer:
        goes_back = is_two_way("type", attributes.get("type", ""))  # NetworkX puts any `type` here
        is_arc = self.edge_type == "directed" if goes_back is None else not goes_back
        edge = self.network.edge(
            self.required(attributes, "source"), self.required(attributes, "target"), is_arc
        )
        if "weight" in attributes:
            self.network.set_of_edge(edge, "weight", attributes["weight"])
        self.has_times = self.has_times or not _TIMES.isdisjoint(attributes)
        return self.enter("edge", edge)

    def open_spells(self, attributes: Attributes) -> None:
        self.has_times = True
        self.skip()

    def open_attvalue(self, attributes: Attributes) -> None:
        if self.owners:
            kind, number = self.owners[-1]
            key = attributes.get("for", attributes.get("id", ""))  # `id` in version 1.0
            title = self._titles.get((kind, key), key)
            if kind == "edge" and not _TIMES.isdisjoint(attributes):
                title += " over time"  # no one number, so no weight
            if title != "networkx_key":
                setter = self.network.set_of_edge if kind == "edge" else self.network.set_of_vertex
                setter(number, title, attributes.get("value", ""))
