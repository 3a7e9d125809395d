"""JSON: node-link, as NetworkX and D3 write it; Cytoscape's `elements`; or a bare list of edges."""

import json
import re
from typing import Any

import numpy as np

from mpigraph.columns.matrices import find_square
from mpigraph.columns.names import directed_pair, lettered_pairs, numbered_pairs
from mpigraph.errors import InputError
from mpigraph.formats.attributed.network import DEEPEST, TOO_DEEP, ParsedNetwork
from mpigraph.formats.listing import Listing, Request
from mpigraph.formats.text.preview import Text

_ENDS = ("source", "target")
_UNUSED = ("key", "id")


def read(text: Text, request: Request) -> Listing:
    network = ParsedNetwork(text, request, "node-link JSON")
    top = _parsed(text, network)
    nodes, links = _nodes_and_links(top)
    if not (isinstance(nodes, list) and isinstance(links, list)):
        kinds = "a list of edges, lists named `nodes` and `links` or `edges`, or Cytoscape's `elements`"
        raise text.error(f"this is JSON, but not of the node-link kind: it needs {kinds}")
    nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
    links = _as_records(network, links)
    keys = _keys_of_ends(links[0]) if links else _ENDS
    if not all(_has(link, keys) for link in links):
        raise network.invalid("a link lacks its source or its target")
    ends = [[_text(link[key]) for link in links] for key in keys]
    ids, by_place = _ids(network, nodes, {*ends[0], *ends[1]})
    for name, node in zip(ids, nodes, strict=True):
        vertex = network.vertex(name)
        for key in node.keys() - {"id"}:
            network.set_of_vertex(vertex, key, _text(node[key]))
    is_directed = top.get("directed") if isinstance(top, dict) else None
    is_stated = is_directed is not None
    for tail, head, link in zip(*ends, links, strict=True):
        values = [
            (key, _text(it)) for key, it in link.items() if key not in (*keys, *_UNUSED) and it is not None
        ]
        is_arc = is_directed is None or bool(is_directed)
        is_stated |= network.edge_with(by_place.get(tail, tail), by_place.get(head, head), is_arc, values)
    return network.listing(bool(is_directed) if is_stated else None)


def _nodes_and_links(top: Any) -> tuple[Any, Any]:
    content = top.get("elements", top) if isinstance(top, dict) else top
    if isinstance(content, dict):
        no_links: Any = [] if content is not top and "nodes" in content else None
        return _unwrapped(content.get("nodes", [])), _unwrapped(
            content.get("links", content.get("edges", no_links))
        )
    if (items := _unwrapped(content)) is content:
        return [], content
    return [it for it in items if not _has(it, _ENDS)], [it for it in items if _has(it, _ENDS)]


def _unwrapped(items: Any) -> Any:
    """Cytoscape has each node's and each edge's values in `data`."""
    if isinstance(items, list) and all(
        isinstance(it, dict) and isinstance(it.get("data"), dict) for it in items
    ):
        if not any("id" in it or "source" in it or "from" in it for it in items):
            return [it["data"] for it in items]
    return items


def _as_records(network: ParsedNetwork, links: list[Any]) -> list[Any]:
    """A link may be a list: its two ends, and perhaps its weight or its attributes."""
    if not links or not all(isinstance(link, list) for link in links):
        return links
    widths = set(map(len, links))
    is_square = widths == {len(links)} and find_square(
        [list(map(str, it)) for it in links], len(links), len(links)
    )
    if is_square or not widths <= {2, 3}:
        raise network.refusal(
            "a list of lists must be edges, `[u, v]` or `[u, v, weight]`; save a matrix as CSV"
        )
    return [
        (
            further[0]
            if further and isinstance(further[0], dict)
            else dict(zip(["weight"], further, strict=False))
        )
        | {"source": tail, "target": head}
        for tail, head, *further in links
    ]


def _keys_of_ends(link: Any) -> tuple[str, str]:
    keys = list(link) if isinstance(link, dict) else []
    loose = [*numbered_pairs(keys), *lettered_pairs(keys)]
    pair = directed_pair(keys) or (loose[0] if len(loose) == 1 else None)
    return (keys[pair[0]], keys[pair[1]]) if pair and not _has(link, _ENDS) else _ENDS


def _parsed(text: Text, network: ParsedNetwork) -> Any:
    brackets = re.sub(rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"?|[^][{}"]++', b"", text.data[text.start :])
    if np.cumsum(np.where(np.frombuffer(brackets, np.uint8) & 2, 1, -1)).max(initial=0) > DEEPEST:
        raise text.error(TOO_DEEP)
    try:
        return json.loads(text.decoded())
    except json.JSONDecodeError as error:
        raise network.invalid(error.msg, text.line + error.lineno - 1) from None
    except ValueError as error:
        raise error if isinstance(error, InputError) else network.invalid("a number is too long") from None


def _has(link: Any, keys: tuple[str, str]) -> bool:
    return isinstance(link, dict) and all(link.get(key) is not None for key in keys)


def _ids(
    network: ParsedNetwork, nodes: list[dict[str, Any]], ends: set[str]
) -> tuple[list[str], dict[str, str]]:
    """The nodes' ids and, if the links give places in `nodes` as D3's do, the id at each place."""
    places = [str(place) for place in range(len(nodes))]
    for key in ("id", "name"):
        if all(key in node for node in nodes):
            ids = [_text(node[key]) for node in nodes]
            is_by_id = not nodes or ends <= set(ids)
            if (key == "id" or is_by_id) and len(set(ids)) < len(ids):
                raise network.invalid(f"two nodes have the same {key}")
            if is_by_id:
                return ids, {}
            if key == "id" and ends <= set(places) and not ends & set(ids):
                return ids, dict(zip(places, ids, strict=True))
            if key == "id":
                raise network.invalid(f"a link ends at {min(ends - set(ids))!r}, which is no node")
    if not ends <= set(places):
        raise network.invalid(f"a link ends at {min(ends - set(places))!r}, which is no node")
    return places, {}


def _text(value: Any) -> str:
    if isinstance(value, dict) and "id" in value:  # D3 replaces a link's ends by the nodes themselves
        value = value["id"]
    return str(tuple(value) if isinstance(value, list) else value)
