"""Formats that announce themselves in their first lines: those that are read, and those refused by name."""

import re

from mpigraph.columns.table import is_number, is_whole
from mpigraph.formats.catalog import extension
from mpigraph.formats.text.preview import OPENING, Text

# Comments that our writers start with where the content alone could mislead.
EDGE_LIST_SIGNATURE = "graph: an edge a line, no header"
ADJACENCY_SIGNATURE = "adjacency list: a vertex a line, no header"
# These match at the start of the text in lower case, without its comment lines.
_READ = {
    "pajek": r"\*(vertices|network)",
    "gml": r"((creator|version|comment)\b.*?\s)?graph\s*\[",
    "gdf": r"nodedef>",
    "tntp": r"(~[^\n]*\n\s*)*<(number of (zones|nodes|links)|first thru node)>",
    "json": r'\{\s*["}]|\[\s*[\[{]|[\[{]\s*\n',
}
_REFUSED = {
    "UCINET DL (ucinet); export it as Pajek or CSV": r"dl,?\s+(n[rcm]?\s*[= ]\s*\d|format\s*=)",
    "Graphviz's DOT": r"(/\*.*?\*/\s*|//[^\n]*\n\s*)*+(strict\s+)?(di)?graph\b[^\n{]*\n?\{",
    "LEDA's format": r"leda\.graph",
    "graph6 or sparse6": r">>(graph|sparse|digraph)6<<",
    "a drawing of a graph": r"[╙╟]──",
}


def streamed_format(opening: bytes) -> str | None:
    """GraphML, GEXF or XGMML, if these bytes start one in UTF-8."""
    start = opening.removeprefix(b"\xef\xbb\xbf").lstrip().lower()
    declared = re.match(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", start)
    if not start.startswith(b"<") or (declared and not declared[1].startswith(b"utf")):
        return None
    return _xml_format(start.decode(errors="replace"))


def has_konect_banner(text: Text) -> bool:
    return bool(re.match(r"%[ \t]*(a?sym|bip)\b", text.opening(), re.IGNORECASE))


def has_networkx_stamp(text: Text) -> bool:
    """NetworkX starts an adjacency list with the command, the time and the graph's name."""
    return bool(re.match(r"#[^\n]*\n# GMT ", text.opening()))


def announced_format(text: Text) -> str | None:
    opening = text.opening().lstrip().lower()
    lines = [line.strip() for line in opening.splitlines()]
    if opening.startswith("#") and lines[0].endswith((EDGE_LIST_SIGNATURE, ADJACENCY_SIGNATURE)):
        return "edgelist" if lines[0].endswith(EDGE_LIST_SIGNATURE) else "adjacency"
    if any(line[:1] == "%" and line.lstrip("% ").startswith("matrixmarket") for line in lines[:10]):
        return "mtx"
    if kind := _xml_format(opening):
        return kind
    if opening.startswith(("<?xml", "<!", "<html", "<table")):
        raise text.error("this is a web page or XML, but not GraphML, GEXF or XGMML")
    if has_konect_banner(text):
        return "edgelist"
    if has_networkx_stamp(text):
        return "adjlist"
    content = "\n".join(line for line in lines if line[:1] not in "#%")
    if kind := next((kind for kind, sign in _READ.items() if re.match(sign, content, re.DOTALL)), None):
        return kind
    refused = [what for what, sign in _REFUSED.items() if re.match(sign, content, re.DOTALL)]
    if re.match(r"dl\b", content) and extension(text.name) == ".dl":
        refused = list(_REFUSED)[:1]
    for what in refused + ["the LGL format"] * _is_lgl(text, lines):
        name, _, advice = what.partition("; ")
        raise text.error(f"this looks like {name}, which is not supported" + f"; {advice}" * bool(advice))
    if content[:1] in "cp" and _is_dimacs(text):
        return "dimacs"
    words = content.partition("\n")[0].split()
    return "mtx" if extension(text.name) == ".mtx" and len(words) == 3 and words[0] == words[1] else None


def _xml_format(opening: str) -> str | None:
    root = re.search(r"<(?:\w+:)?(graphml|gexf|graph(?=\s[^>]*(xgmml|label=|directed=)))\b", opening)
    if not root or not (root.start() == 0 or opening.startswith(("<?", "<!"))):
        return None
    is_outermost = not re.search(r"<\w", opening[: root.start()])
    return root[1] if root[1] != "graph" else "xgmml" if is_outermost else None


def _is_dimacs(text: Text) -> bool:
    first = text.sample(" ", "cC#%")[:1]
    return any(
        len(row.cells) == 4 and row.cells[0] in "pP" and row.cells[1].isalpha() and row.counts(2)
        for row in first
    )


def _is_lgl(text: Text, lines: list[str]) -> bool:
    """`# tail`, then a line `head weight` for each edge: as an edge list it would be a wrong graph."""
    if not (lines and re.fullmatch(r"# \S+", lines[0])):
        return False
    split = [
        line.split() for line in (lines if len(text.data) - text.start <= OPENING else lines[:-1]) if line
    ]
    tails = [words[1] for words in split if words[0] == "#" and len(words) == 2]
    rows = [words for words in split if words[0] != "#"]
    is_shaped = all(len(words) == 1 or (len(words) == 2 and is_number(words[1])) for words in rows)
    if not rows or not is_shaped or len(tails) + len(rows) < len(split) or re.search("[,;|]", rows[0][0]):
        return False
    heads, fields = {words[0] for words in rows}, {word for words in rows for word in words}
    is_numbered = all(map(is_whole, [*tails, *heads]))
    if extension(text.name) == ".lgl" or heads & set(tails):
        return True
    if len(tails) > 1:
        return is_numbered or not any(map(is_number, heads))
    is_count = tails[0] in (str(len(rows)), str(len(fields))) and all(map(is_whole, fields))
    return len(heads) == len(rows) and (
        is_numbered and not is_count if is_whole(tails[0]) else not is_whole(rows[0][0])
    )
