"""GML, GraphML, GEXF and Pajek, through NetworkX's readers."""

import io
import re
import unicodedata
import warnings
from typing import Any

import numpy as np

from mpigraph.core.memory import size_objection
from mpigraph.core.weights import exact_weights
from mpigraph.errors import InputError
from mpigraph.formats.listing import Listing, Request, first_unfit, objection_to
from mpigraph.formats.text.input_bytes import line_at
from mpigraph.formats.text.label_spelling import sorted_labels
from mpigraph.formats.text.preview import Text

_NAMES = {"gml": "GML", "graphml": "GraphML", "gexf": "GEXF", "pajek": "Pajek"}


def read(text: Text, request: Request, kind: str) -> Listing:
    name = _NAMES[kind]
    try:
        import networkx
    except ImportError:
        raise text.error(f"reading {name} needs NetworkX: pip install networkx") from None
    content, notes = _decoded(text, request), []
    try:
        with warnings.catch_warnings(action="ignore"):
            network = _PARSERS[kind](networkx, content)
    except MemoryError:
        raise
    except Exception as error:  # its readers let all kinds through on a malformed file
        raise text.error(f"this is not valid {name}: {error or type(error).__name__}") from None
    if len(re.findall(r"<graph[\s>]", content)) > 1:
        notes.append("the file holds several graphs, of which only the first is read")
    names = [unicodedata.normalize("NFC", str(node)) for node in network]
    if kind == "gml":
        given = [str(label) for _, label in network.nodes(data="label") if label is not None]
        names = given if len(set(given)) == len(names) else names
    labels, numbers = sorted_labels(names)
    if len(labels) != len(names):
        raise text.error("two vertices have the same id")
    places = dict(zip(network, numbers.tolist(), strict=True))
    edges = list(network.edges(data=True))
    tails, heads = (np.array([places[edge[end]] for edge in edges], np.int32) for end in (0, 1))
    directed = network.is_directed()
    listing = Listing(
        name, labels, tails, heads, directed=directed, symmetric=not directed, notes=tuple(notes)
    )
    return _weighted(text, listing, edges, network.graph.get("edge_default", {}), request)


def _decoded(text: Text, request: Request) -> str:
    data = text.data[text.start :]
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    codec = declared[1].decode() if declared and not request.options.encoding else "utf-8"
    try:
        content = data.decode("utf-8" if codec.lower().startswith("utf") else codec)
    except (UnicodeError, LookupError) as error:
        line = line_at(text.data, text.start + getattr(error, "start", 0))
        raise text.error(f"this is not {codec} text; name its --encoding", line) from None
    return re.sub(r"\A\s*<\?xml[^>]*>", "", content).replace("\r\n", "\n").replace("\r", "\n")


def _weighted(text: Text, listing: Listing, edges: list[Any], defaults: Any, request: Request) -> Listing:
    chosen = request.options.weight_column
    present = {str(key).lower(): key for *_, attributes in edges for key in attributes}
    wanted = ["weight", "value"] if chosen is None else [str(chosen).lower()]
    key = next((present[name] for name in wanted if name in present), None)
    if key is None and chosen is not None:
        raise text.error(f"no edge has the attribute {chosen!r}; there are: {', '.join(present) or 'none'}")
    if key is None or not request.wants_weights:
        return listing._replace(unused=key and f"weight attribute {key!r}")
    values = [
        1 if tail == head else attributes.get(key, defaults.get(key)) for tail, head, attributes in edges
    ]
    if missing := values.count(None):
        listing = listing._replace(notes=(*listing.notes, f"edges without a weight ({missing:,}) weigh 1"))
    try:
        weights, decimals = exact_weights(
            np.array([1 if value is None else value for value in values], object)
        )
    except InputError as error:
        raise text.error(f"attribute {key!r}: {error}") from None
    if (edge := first_unfit(weights, request.use, listing.tails, listing.heads)) is not None:
        cause = objection_to(weights.item(edge), decimals)
        raise text.error(f"edge {edges[edge][0]} {edges[edge][1]}: {cause}")
    return listing._replace(weights=weights, decimals=decimals)


def _gml(networkx: Any, content: str) -> Any:
    # Without this, NetworkX refuses the repeated edges that many published files have.
    content = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", content, count=1)
    return networkx.parse_gml(content, label=None)


def _graphml(networkx: Any, content: str) -> Any:
    return networkx.read_graphml(io.BytesIO(content.encode()))


def _gexf(networkx: Any, content: str) -> Any:
    return networkx.read_gexf(io.BytesIO(content.encode()))


def _pajek(networkx: Any, content: str) -> Any:
    """NetworkX needs a line for each vertex, and silently drops what follows its first list of edges."""
    sections: list[tuple[list[str], list[str]]] = []
    for line in filter(None, map(str.strip, content.split("\n"))):
        if line.startswith("*"):
            sections.append((line.lower().split(), []))
        elif sections and not line.startswith("%"):
            sections[-1][1].append(line)
    if not any(words[0] == "*vertices" for words, _ in sections):
        raise ValueError("it has no *Vertices line")
    count, described, links = 0, {}, {"*arcs": list[str](), "*edges": list[str]()}
    for (word, *rest), lines in sections:
        if word == "*vertices" and not count:
            count, described = int(rest[0]), {int(line.split()[0]): line for line in lines}
        elif word in links:
            links[word] += lines
        elif word in ("*arcslist", "*edgeslist"):
            lists = map(str.split, lines)
            links[word.removesuffix("list")] += [f"{tail} {head}" for tail, *heads in lists for head in heads]
        elif word != "*network" and lines:
            raise ValueError(f"its {word} section is not supported")
    if objection := size_objection(count, 50 * count):  # NetworkX takes about a kilobyte a vertex
        raise ValueError(objection.replace(f" and {50 * count:,} edges", ""))
    arcs, edges = ([line.split() for line in lines] for lines in links.values())
    ends = [int(end) for fields in arcs + edges for end in (fields[0], fields[1])]
    if strays := [vertex for vertex in [*described, *ends] if not 1 <= vertex <= count]:
        raise ValueError(f"vertex {strays[0]} is not among the {count} that it declares")
    lines = [described.get(vertex, "") for vertex in range(1, count + 1)]
    lines = [line if len(line.split()) > 1 else f"{vertex} {vertex}" for vertex, line in enumerate(lines, 1)]
    listed = arcs + edges + [[head, tail, *rest] for tail, head, *rest in edges if arcs]
    lines = [f"*vertices {count}", *lines, "*arcs" if arcs else "*edges", *map(" ".join, listed)]
    network = networkx.parse_pajek(lines)
    if len(network) != count:
        raise ValueError("two vertices have the same label")
    return network


_PARSERS = {"gml": _gml, "graphml": _graphml, "gexf": _gexf, "pajek": _pajek}
