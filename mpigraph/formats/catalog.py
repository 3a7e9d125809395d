"""Every format: its names, its endings and its module, which is imported when a file needs it."""

from importlib import import_module
from typing import Any, NamedTuple

from mpigraph.errors import InputError


class Format(NamedTuple):
    module: str  # with `read(text, request)` and, if it is written, `write(graph, output)`
    title: str
    endings: tuple[str, ...] = ()
    is_written: bool = False
    first_number: int | None = None  # of its vertices, if it has no labels

    def code(self) -> Any:
        return import_module(f"mpigraph.formats.{self.module}")


FORMATS = {
    "edgelist": Format("lines.edgelist", "edge list", is_written=True),
    "counted": Format("lines.counted", "`n m root undirected` list", is_written=True, first_number=0),
    "adjacency": Format("lines.adjacency", "adjacency CSV", (".adj",), is_written=True),
    "mtx": Format("lines.mtx", "Matrix Market", (".mtx",), is_written=True, first_number=1),
    "metis": Format("lines.metis", "METIS", (".graph", ".metis"), is_written=True, first_number=1),
    "dimacs": Format("lines.dimacs", "DIMACS", (".gr", ".col", ".dimacs"), is_written=True, first_number=1),
    "mpg": Format("mpg", ".mpg", (".mpg",), is_written=True),
    "gml": Format("markup", "GML", (".gml",)),
    "graphml": Format("markup", "GraphML", (".graphml",)),
    "gexf": Format("markup", "GEXF", (".gexf",)),
    "pajek": Format("markup", "Pajek", (".net",)),
}
WRITTEN_FORMATS = tuple(name for name, it in FORMATS.items() if it.is_written)
_ALIASES = {"snap": "edgelist", "konect": "edgelist", "matrixmarket": "mtx"}


def format_named(name: str, known: tuple[str, ...] = tuple(FORMATS)) -> str:
    word = "".join(filter(str.isalpha, str(name).lower()))
    if _ALIASES.get(word, word) not in known:
        raise InputError(f"the format must be one of {', '.join(known)}, not {name!r}")
    return _ALIASES.get(word, word)


def format_ending_in(ending: str) -> str | None:
    return next((name for name, it in FORMATS.items() if ending in it.endings), None)
