"""Node-link JSON, as NetworkX and D3 write it: a list `nodes`, and a list `links` or `edges`."""

import json
import re
from typing import Any

import numpy as np

from mpigraph.errors import InputError
from mpigraph.formats.attributed.network import DEEPEST, TOO_DEEP, Network
from mpigraph.formats.listing import Listing, Request
from mpigraph.formats.text.preview import Text

_ENDS = (("source", "target"), ("from", "to"))


def read(text: Text, request: Request) -> Listing:
    network = Network(text, request, "node-link JSON")
    top = _parsed(text, network)
    top = top if isinstance(top, dict) else {}
    nodes, links = top.get("nodes", []), top.get("links", top.get("edges"))
    if not (isinstance(nodes, list) and isinstance(links, list)):
        raise text.error(
            "this is JSON, but not of the node-link kind, with lists named `nodes` and `links` or `edges`"
        )
    nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
    keys = next((pair for pair in _ENDS if all(_has(link, pair) for link in links)), None)
    if keys is None:
        raise network.invalid("a link lacks its source or its target")
    ends = [[_text(link[key]) for link in links] for key in keys]
    ids, by_place = _ids(network, nodes, {*ends[0], *ends[1]})
    for name, node in zip(ids, nodes, strict=True):
        vertex = network.vertex(name)
        for key in node.keys() - {"id"}:
            network.set_of_vertex(vertex, key, _text(node[key]))
    is_directed = top.get("directed")
    for tail, head, link in zip(*ends, links, strict=True):
        edge = network.edge(by_place.get(tail, tail), by_place.get(head, head), bool(is_directed))
        for key, value in link.items():
            if key not in (*keys, "key", "id") and value is not None:
                network.set_of_edge(edge, key, _text(value))
    return network.listing(None if is_directed is None else bool(is_directed))


def _parsed(text: Text, network: Network) -> Any:
    brackets = re.sub(rb'"[^"\\]*(?:\\.[^"\\]*)*"?|[^][{}"]+', b"", text.data[text.start :])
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


def _ids(network: Network, nodes: list[dict[str, Any]], ends: set[str]) -> tuple[list[str], dict[str, str]]:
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
