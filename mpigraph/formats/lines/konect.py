"""KONECT: an edge list below the banner `% sym|asym|bip KIND`, and perhaps `% edges tails heads`."""

import re

import numpy as np

from mpigraph.columns.roles import assign_roles
from mpigraph.core.csr import Array
from mpigraph.formats.listing import Listing, Request, check_count, check_promise, edge_listing, number_from
from mpigraph.formats.options import WeightUse
from mpigraph.formats.rows.header import sampled_table
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.preview import Text


def read(text: Text, request: Request) -> Listing:
    banner, second = [*text.opening().lower().splitlines(), ""][:2]
    structure, *kind = re.findall("[a-z]+", banner)
    words = second[1:].split() if second[:1] == "%" else []
    counts = [int(word) for word in words if word.isdecimal() and len(word) < 20]
    edges, sides = (counts[0], counts[1:]) if len(counts) == len(words) == 3 else (None, [])
    check_promise(
        text, text.line + 1, sum(sides) if structure == "bip" else max(sides, default=0), edges or 0
    )

    separator, is_dynamic = text.separator(), kind[:1] == ["dynamic"]
    table = sampled_table(text, separator, None)
    if is_dynamic:
        request = request._replace(use=WeightUse.IGNORE)
    roles = assign_roles(table, request.asked, is_plain=True)
    if roles.ends != (0, 1):
        raise text.error("the ends of a KONECT file are columns 1 and 2; leave out --columns")
    letters = "ll"
    if is_dynamic:
        letters += "nn" if table.width > 3 else "n"
    elif roles.weight is not None and request.wants_weights:
        letters += "s" * (roles.weight - 2) + "n"
    expected = "two vertices" + (" and a weight" if len(letters) > 2 else "")
    rows = Rows(
        text, Layout(separator, f"{letters}s", len(letters), "a change, +1 or -1" if is_dynamic else expected)
    )
    if edges is not None:
        check_count(text, text.line + 1, edges, rows.count)

    labels, notes = _labels(rows, structure == "bip", sides)
    if is_dynamic:
        tails, heads = _remaining(rows, structure != "asym")
        notes.append(f"the graph is dynamic: {len(tails):,} edges remain after all {rows.count:,} changes")
        listing = Listing("KONECT", labels, tails, heads)
    else:
        listing = edge_listing("KONECT", rows, labels, request, roles.weight is not None)
    return listing._replace(directed=structure == "asym", used=roles.used).noting(*roles.notes, *notes)


def _labels(rows: Rows, is_bipartite: bool, sides: list[int]) -> tuple[Array, list[str]]:
    """All the vertices that are declared, else those that are named."""
    ids, notes = rows.ids, []
    is_numbered = rows.has_plain_ids and ids.min(initial=1) >= 1
    limits = sides if is_bipartite else [max(sides, default=0)] * 2
    is_declared = (
        bool(sides) and is_numbered and all(ids[end::2].max(initial=0) <= limits[end] for end in (0, 1))
    )
    if sides and not is_declared:
        notes.append(
            "the ids do not fit the declared number of vertices, so only those with an edge are kept"
        )
    if is_bipartite and rows.count:  # each side is numbered from 1
        shift = sides[0] if is_declared else int(ids[::2].max())
        if not is_numbered or shift + int(ids.max()) >= 2**31:
            raise rows.text.error("a bipartite KONECT file must number each side from 1")
        ids[1::2] += shift
        notes.append(f"the graph is bipartite: {shift} is added to the ids of the second column")
    if is_declared:
        return number_from(rows, 1, sum(sides) if is_bipartite else max(sides)), notes
    return rows.number_labels(), notes


def _remaining(rows: Rows, is_undirected: bool) -> tuple[Array, Array]:
    """The edges whose last change, by time and then by line, adds them."""
    numbers = rows.numbers.reshape(rows.count, rows.layout.least - 2)
    changes, times = numbers[:, 0], numbers[:, 1:].sum(axis=1)
    if (is_odd := np.abs(changes) != 10**rows.decimals).any():
        raise rows.error("in a dynamic KONECT file, the third column must be +1 or -1", int(is_odd.argmax()))
    tails, heads = rows.ids[::2], rows.ids[1::2]
    low, high = (np.minimum(tails, heads), np.maximum(tails, heads)) if is_undirected else (tails, heads)
    keys = low.astype(np.int64) << 32 | high
    order = np.lexsort((times, keys))
    last = order[np.diff(keys[order], append=-1) != 0]
    kept = last[changes[last] > 0]
    return tails[kept], heads[kept]
