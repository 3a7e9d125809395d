"""Files to graphs and back. A format's module is imported when a file needs it."""

import os
import warnings
from collections.abc import Callable
from typing import IO, Any

from mpigraph.core.arguments import file_name, yes_or_no
from mpigraph.core.csr import Array
from mpigraph.core.files import FilePath
from mpigraph.errors import log_note, warn_caller
from mpigraph.formats.options import ReadOptions, WeightUse
from mpigraph.formats.reading import load
from mpigraph.formats.source.opening import OpenFile
from mpigraph.graph import Graph, arrays_of

__all__ = ["load", "read", "read_labels", "write", "zones_note"]


def read(
    path: FilePath | IO[Any],
    *,
    format: str | None = None,
    directed: bool | None = None,
    duplicates: str = "min",
    weight_column: str | int | None = None,
    skip_rows: int = 0,
    encoding: str | None = None,
    decimal: str | None = None,
    columns: tuple[str | int, str | int] | None = None,
    label_column: str | None = None,
    member: str | None = None,
    oneway: str | None = None,
    tolerance: float = 0,
    largest_component: bool = False,
    rows: bool = False,
) -> Graph:
    """Read a graph from a file, named or open, in any supported format, which is judged by content.

    A file that states its direction is believed, and any other is directed, unless `directed` is given.
    Bad input raises `InputError`. What a command would print as a note is logged to the logger `mpigraph`,
    and a graph that looks misread gives a `UserWarning`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "roads.csv")
    ...     _ = path.write_text("from,to,length\\nOslo,Bergen,463\\n")
    ...     mpigraph.read(path, directed=False)
    <Graph: 2 vertices, 1 edge, undirected, weighted>
    """
    if hasattr(path, "read"):
        path = OpenFile(path)
        encoding = None if path.is_text else encoding
    options = ReadOptions(
        format=format,
        directed=None if directed is None else yes_or_no("directed", directed),
        duplicates=duplicates,
        weight_column=weight_column,
        skip_rows=skip_rows,
        encoding=encoding,
        decimal=decimal,
        columns=columns,
        label_column=label_column,
        member=member,
        oneway=oneway,
        tolerance=tolerance,
        largest_component=yes_or_no("largest_component", largest_component),
        rows=yes_or_no("rows", rows),
    )
    loaded = load(file_name("path", path), options, WeightUse.KEEP)
    for note in loaded.notes:
        log_note(f"{os.fspath(path)}: {note}")
    if (zones := arrays_of(loaded.graph).extras.zones) is not None and len(zones):
        log_note(f'{os.fspath(path)}: {zones_note(loaded.graph)}; no_through="zones" bars them')
    for warning in loaded.warnings:
        warn_caller(warning)
    return loaded.graph


def zones_note(graph: Graph) -> str:
    zones = graph.labels[arrays_of(graph).extras.zones]
    return f"paths may pass through the zones, nodes 1 to {zones.max():,}, which a traffic model forbids"


def write(graph: Graph, path: FilePath, *, format: str | None = None) -> None:
    """Write a graph, whole or not at all, in `format` or else the one that the name suggests.

    Warns if the format cannot keep something. `.mpg` keeps every label and weight.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     mpigraph.write(mpigraph.Graph.from_edges([("a", "b")], [0.1]), f"{folder}/graph.mpg")
    ...     mpigraph.read(f"{folder}/graph.mpg").weights
    array([0.1])
    """
    from mpigraph.formats.writing import save

    for loss in save(graph, file_name("path", path), format).notes:
        warnings.warn(loss, stacklevel=2)


def read_labels(
    path: FilePath,
    graph: Graph,
    encoding: str | None = None,
    *,
    unique: bool = False,
    note: Callable[[str], None] = log_note,
) -> Array:
    """The indices of the vertices that a file lists, one a line, in its order."""
    from mpigraph.formats.vertex_list import listed_vertices

    return listed_vertices(path, graph, encoding, unique, note)
