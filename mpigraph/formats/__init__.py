"""Files to graphs and back. A format's module is imported when a file needs it."""

import os
import warnings
from typing import IO, Any

from mpigraph.core.arguments import file_name, yes_or_no
from mpigraph.core.assemble import DEFAULT_RULE
from mpigraph.core.host.files import FilePath
from mpigraph.errors import InputError, log_note, tell_caller, warn_caller, with_keywords
from mpigraph.formats.options import ReadOptions, WeightUse
from mpigraph.formats.reading import load
from mpigraph.formats.source.opening import OpenFile
from mpigraph.graph import Graph, arrays_of

__all__ = ["load", "read", "write", "zones_note"]


def read(
    path: FilePath | IO[Any],
    *,
    format: str | None = None,
    directed: bool | None = None,
    duplicates: str = DEFAULT_RULE,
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
    separator: str | None = None,
    above: float | None = None,
    join: str = "points",
) -> Graph:
    """Read a graph from a file in any supported format, compressed or not.

    What a command would print as a note is logged to the logger `mpigraph`, at the level INFO. A guess that
    changes the numbers gives a `UserWarning`, and so does a graph that looks misread.

    Args:
        path: The file's name, or an open file.
        format: The format's name, such as `"edgelist"`. By default it is judged by the content.
        directed: Overrides the file. By default a file is directed unless it says otherwise.
        duplicates: The weight of a repeated edge: `"min"`, `"max"`, `"mean"`, `"first"`, `"last"`, `"sum"` or
            `"count"`.
        weight_column: The column or attribute of the weights: its name, its number from 1, or `"none"`.
        skip_rows: Ignore this many lines at the top.
        encoding: A code page such as `"cp1252"`. UTF-8 and UTF-16 need none.
        decimal: The decimal mark of the weights, `"point"` or `"comma"`.
        columns: The columns of the tails and the heads, by name or by number from 1.
        label_column: Label the vertices by this attribute.
        member: The file in an archive, the sheet in a workbook, the layer, or the MATLAB variable.
        oneway: In a file of lines, the column that marks one-way streets.
        tolerance: In a file of lines, an end within this many metres of another, or of a line, joins it.
        largest_component: Keep only the largest component, with direction ignored.
        rows: Remember the file's rows, for `Graph.by_row`.
        separator: The character between the fields of a table. By default it is judged by the content.
        above: Keep only the edges that weigh more than this.
        join: Where the lines of a file join: at shared `"points"`, only at `"ends"`, or at `"crossings"`.

    Returns:
        The graph, without loops, and with repeated edges merged.

    Raises:
        InputError: If the file is malformed, or could be read in two ways.

    Examples:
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
        separator=separator,
        above=above,
        join=join,
    )
    try:
        loaded = load(file_name("path", path), options, WeightUse.KEEP)
    except InputError as error:
        error.args = (with_keywords(str(error)),)
        raise
    for note in loaded.notes:
        tell_caller(note, f"{os.fspath(path)}: ")
    if (zones := arrays_of(loaded.graph).extras.zones) is not None and len(zones):
        log_note(f'{os.fspath(path)}: {zones_note(loaded.graph)}; no_through="zones" bars them')
    for warning in loaded.warnings:
        warn_caller(with_keywords(warning))
    return loaded.graph


def zones_note(graph: Graph) -> str:
    zones = graph.labels[arrays_of(graph).extras.zones]
    return f"paths may pass through the zones, nodes 1 to {zones.max():,}, which a traffic model forbids"


def write(graph: Graph, path: FilePath, *, format: str | None = None) -> None:
    """Write a graph to a file, whole or not at all.

    A warning says if the format cannot keep something. `.mpg` keeps every label and weight.

    Args:
        graph: The graph.
        path: The file's name. A final `.gz`, `.bz2` or `.xz` compresses it.
        format: The format's name, such as `"graphml"`. By default the file's ending decides.

    Examples:
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     mpigraph.write(mpigraph.Graph.from_edges([("a", "b")], [0.1]), f"{folder}/graph.mpg")
        ...     mpigraph.read(f"{folder}/graph.mpg").weights
        array([0.1])
    """
    from mpigraph.formats.writing import save

    for loss in save(graph, file_name("path", path), format).notes:
        warnings.warn(loss, stacklevel=2)
