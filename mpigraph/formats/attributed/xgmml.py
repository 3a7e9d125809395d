"""XGMML, which is GML as XML, and Cytoscape's own format. The vertices go by their labels, as in GML."""

from mpigraph.formats.attributed.xml_stream import Attributes, Closer, XmlReader
from mpigraph.formats.listing import Listing, Request
from mpigraph.formats.text.preview import Text

_YES = ("1", "true")


def read(text: Text, request: Request) -> Listing:
    reader = _Reader(text, request)
    reader.parse()
    if reader.is_directed is None:
        raise reader.network.invalid("it has no <graph>")
    return reader.network.listing(reader.is_directed, prefers_labels=True)


class _Reader(XmlReader):
    def __init__(self, text: Text, request: Request) -> None:
        super().__init__(text, request, "XGMML")
        self.is_directed: bool | None = None

    def open_graph(self, attributes: Attributes) -> Closer:
        if self.is_directed is None:  # any later one is a group of nodes
            self.is_directed = attributes.get("directed", "0").lower() in _YES
        return self.enter("graph", 0)

    def open_node(self, attributes: Attributes) -> Closer:
        if "xlink:href" in attributes:  # it stands elsewhere in the file
            return self.enter("graph", 0)
        vertex = self.network.vertex(self.required(attributes, "id"))
        if "label" in attributes:
            self.network.set_of_vertex(vertex, "label", attributes["label"])
        return self.enter("node", vertex)

    def open_edge(self, attributes: Attributes) -> Closer:
        if "xlink:href" in attributes:
            return self.enter("graph", 0)
        stated = attributes.get("cy:directed")
        is_arc = bool(self.is_directed) if stated is None else stated.lower() in _YES
        edge = self.network.edge(
            self.required(attributes, "source"), self.required(attributes, "target"), is_arc
        )
        if "weight" in attributes:
            self.network.set_of_edge(edge, "weight", attributes["weight"])
        return self.enter("edge", edge)

    def open_att(self, attributes: Attributes) -> Closer:
        kind, number = self.owners[-1] if self.owners else ("graph", 0)
        if kind in ("node", "edge") and "name" in attributes and "value" in attributes:
            setter = self.network.set_of_edge if kind == "edge" else self.network.set_of_vertex
            setter(number, attributes["name"], attributes["value"])
        return self.enter("att", 0)  # the items of a list belong to no node
