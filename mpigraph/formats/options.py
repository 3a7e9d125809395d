"""What a reader is asked, and what it answers."""

from dataclasses import dataclass
from enum import Enum, auto

from mpigraph.errors import InputError
from mpigraph.graph import Graph

WRITTEN_FORMATS = ("edgelist", "counted", "adjacency", "mtx", "metis", "dimacs", "mpg")
FORMATS = (*WRITTEN_FORMATS, "gml", "graphml", "gexf", "pajek")
THOUSANDS_MARKS = {"point": ",", "comma": "."}  # for each decimal mark
_ALIASES = {"snap": "edgelist", "konect": "edgelist", "matrixmarket": "mtx"}


def format_named(name: str, known: tuple[str, ...] = FORMATS) -> str:
    word = "".join(filter(str.isalpha, str(name).lower()))
    if _ALIASES.get(word, word) not in known:
        raise InputError(f"the format must be one of {', '.join(known)}, not {name!r}")
    return _ALIASES.get(word, word)


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    directed: bool | None = None  # None believes the file, and takes one that does not say as directed
    duplicates: str = "min"
    weight_column: str | int | None = None
    skip_rows: int = 0
    encoding: str | None = None
    decimal: str | None = None  # None takes either mark, and no grouped thousands


class WeightUse(Enum):
    IGNORE = auto()  # weights are neither checked nor kept
    KEEP = auto()  # any finite weight, if the file has them
    POSITIVE = auto()  # the file must have weights, above zero on all but loops


@dataclass(frozen=True)
class Loaded:
    graph: Graph
    summary: str  # one line: what was understood
    notes: tuple[str, ...] = ()
