"""NetworkX's edge lists, with each edge's attributes in braces: `u v {'weight': 3}`."""

import re
from dataclasses import replace

from mpigraph.columns.roles import weight_attribute
from mpigraph.errors import Guess
from mpigraph.formats.listing import Listing, Request, edge_listing
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.preview import Text

# Braces that end a line; or else the rest of a line that they do not end, so that it is searched only once.
_BRACES = rb"""([ \t,;])\{(?:\}|['"0-9][^\r\n]*\})[ \t]*+(?![^\r\n])|([ \t,;]\{['"0-9][^\r\n]*+)"""
_VALUE = rb""": (?:np\.\w+\()?['"]?([^,})'"\r\n]*)"""


def has_braces(text: Text) -> bool:
    rows = replace(text, hashtags=True).sample(" ")[:100]
    lines = [
        text.data[row.start : row.end] for row in rows if text.data[row.start] not in b"#%" or len(rows) == 1
    ]
    first = lines[:1] or [text.data[row.start : row.end] for row in rows[:1]]
    return any(found[1] for line in first for found in re.finditer(_BRACES, line))


def read(text: Text, request: Request) -> Listing:
    if request.options.columns is not None:
        raise text.error("NetworkX's edge lists start with their two ends; leave out --columns")
    first = next(found for found in re.compile(_BRACES).finditer(text.data, text.start) if found[1])
    separator = first[1].decode()
    examples: dict[str, str] = {}
    for name in dict.fromkeys(re.findall(rb"(?:\{|, )'([^'\r\n]*)': ", text.data[text.start :])):
        found = re.compile(_attribute(name)).search(text.data, text.start)
        examples[name.decode(errors="replace")] = found[1].decode(errors="replace") if found else ""
    chosen, notes = weight_attribute(examples, request.asked)
    is_weighed = chosen is not None and request.wants_weights
    find = re.compile(_attribute(str(chosen).encode())).search
    missing = 0

    def weight_of(braces: re.Match[bytes]) -> bytes:
        nonlocal missing
        if braces[2]:
            return braces[2]
        found = find(braces[0])
        missing += not found
        return braces[1] + (found[1] if found else b"1")

    # A line with braces is an edge, even if its first label starts like a comment.
    body = text.rewritten(rb"(?<![^\r\n])([#%](?![^\r\n]*\}[ \t]*(?![^\r\n])))[^\r\n]*", b"")
    body = replace(body.rewritten(_BRACES, weight_of if is_weighed else rb"\2"), hashtags=True)
    expected = "two vertices before the braces (quote labels that hold spaces or commas)"
    check = Layout(separator, "ll" + "s" * is_weighed + "x", 2 + is_weighed, expected, comments="")
    if is_weighed:
        Rows(body, check._replace(limit=1000))  # or a piece of a label would be blamed as a bad weight
    rows = Rows(body, check._replace(roles="llnx") if is_weighed else check)
    listing = edge_listing("edge list", rows, rows.number_labels(), request, False)
    if missing:
        notes.append(Guess(f"edges without a weight ({missing:,}) weigh 1"))
    unused = f"weight attribute {chosen!r}" if chosen is not None and not is_weighed else None
    return listing._replace(unused=unused).noting(*notes)


def _attribute(name: bytes) -> bytes:
    return rb"(?:\{|, )'" + re.escape(name) + b"'" + _VALUE
