"""What a reader or a writer is asked, and what it answers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any, BinaryIO

from mpigraph.core.assemble import DEFAULT_RULE
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.graph import Graph

THOUSANDS_MARKS = {"point": ",", "comma": "."}  # for each decimal mark


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    directed: bool | None = None  # None believes the file, and takes one that does not say as directed
    duplicates: str = DEFAULT_RULE
    weight_column: str | int | None = None
    skip_rows: int = 0
    encoding: str | None = None
    decimal: str | None = None  # None takes either mark, and no grouped thousands
    columns: Sequence[str | int] | None = None
    label_column: str | None = None
    member: str | None = None
    oneway: str | None = None
    tolerance: float = 0
    largest_component: bool = False
    rows: bool = False  # the graph remembers the rows of the file
    separator: str | None = None
    above: float | None = None  # only the edges that weigh more are kept
    join: str = "points"
    pieces: bool = False  # each piece of a line that is split becomes a row


class WeightUse(Enum):
    IGNORE = auto()  # weights are neither checked nor kept
    KEEP = auto()  # any finite weight, if the file has them
    ANY = auto()  # the same, but as lengths, so a doubt about which they are is an error
    PRESENT = auto()  # the same, and the file must have them
    POSITIVE = auto()  # the file must have weights, above zero on all but loops
    NOT_NEGATIVE = auto()  # the same, but zero will do

    @property
    def is_needed(self) -> bool:
        return self is WeightUse.PRESENT or self.are_lengths

    @property
    def are_lengths(self) -> bool:
        return self in (WeightUse.POSITIVE, WeightUse.NOT_NEGATIVE)


@dataclass(frozen=True)
class Loaded:
    graph: Graph
    summary: str  # one line: what was understood
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()  # signs of a wrong graph, which --quiet does not hide
    has_unused_weights: bool = False
    features: Any = None  # of a file of lines


@dataclass(frozen=True)
class Output:
    """Where a writer puts its bytes, and what it could not keep."""

    file: BinaryIO
    title: str  # of the format
    separator: str  # that the file's name asks for
    notes: list[str]

    def line(self, text: str) -> None:
        self.file.write(f"{text}\n".encode())

    def lose(self, what: str) -> None:
        self.notes.append(f"the {self.title} format {what}")

    def as_arcs(self, graph: GraphArrays) -> GraphArrays:
        if not graph.directed:
            self.lose("holds weights only on arcs: each edge is written in both directions")
        return replace(graph, directed=True)
