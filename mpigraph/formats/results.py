"""Writes results: `label value` lines, or a table with a header for .csv and .tsv names."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise
from typing import Any

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.host.files import FilePath, packed_file
from mpigraph.core.weights import exact_weights, weight_text
from mpigraph.formats.catalog import extension
from mpigraph.formats.text.graph_lines import label_names
from mpigraph.formats.text.label_spelling import label_cells, text_cell
from mpigraph.formats.text.line_printer import Cells, edge_lines

_PIECE = 1 << 16


def separator_for(path: FilePath) -> str:
    return {".csv": ",", ".tsv": "\t"}.get(extension(path), " ")


def number_cells(values: Array) -> Iterator[str]:
    """Twelve significant digits, which hides rounding noise, or more to keep every whole digit."""
    return (
        f"{value:.12g}" if abs(value) < 1e11 else f"{value:.1f}".removesuffix(".0")
        for value in _items(values)
    )


def write_table(path: FilePath, header: Sequence[str], columns: Sequence[Iterable[str]]) -> None:
    separator = separator_for(path)
    rows = map(separator.join, zip(*columns, strict=True))
    with packed_file(path) as file:
        if separator != " ":
            file.write(f"{separator.join(header)}\n".encode())
        while piece := list(islice(rows, _PIECE)):
            file.write(("\n".join(piece) + "\n").encode())


def write_distances(path: FilePath, labels: Array, blocks: Iterable[tuple[Array, Array, Array]]) -> int:
    """Each block has sources, targets and distances. Returns the number of pairs."""
    separator, count = separator_for(path), 0
    names = label_names(labels, separator)
    with packed_file(path) as file:
        if separator != " ":
            file.write(f"{separator.join(['source', 'target', 'distance'])}\n".encode())
        for sources, targets, distances in blocks:
            count += len(distances)
            for start in range(0, len(distances), _PIECE):
                piece = slice(start, start + _PIECE)
                ends = sources[piece].astype(np.int32), targets[piece].astype(np.int32)
                file.write(edge_lines(names, *ends, _in_full(distances[piece]), ord(separator), b"", b"\n"))
    return count


def write_routes(
    path: FilePath, labels: Array, sources: Array, targets: Array, distances: Array, routes: Csr
) -> None:
    """A route's labels are parted by spaces. In a table they share one cell."""
    separator = separator_for(path)
    steps = np.array(list(label_cells(labels, " ")), object)
    ways = (
        " ".join(steps[routes.heads[first:last]].tolist()) for first, last in pairwise(_items(routes.offsets))
    )
    ends = [label_cells(labels[it], separator) for it in (sources, targets)]
    lengths = (weight_text(distance, 0) for distance in _items(distances))
    if separator == " ":
        columns = [*ends, (f"{length} {way}".rstrip() for length, way in zip(lengths, ways, strict=True))]
    else:
        columns = [*ends, lengths, (way and text_cell(way, separator) for way in ways)]
    write_table(path, ["source", "target", "distance", "route"], columns)


def _in_full(values: Array) -> Cells:
    """With all their digits, so that each reads back as the same double."""
    if np.isfinite(values).all():
        numbers, decimals = exact_weights(values)
        if numbers.dtype.kind == "i":  # many times faster to print
            return Cells(numbers, decimals)
    return Cells([weight_text(value, 0) for value in values.tolist()])


def _items(array: Array) -> Iterator[Any]:
    for start in range(0, len(array), _PIECE):
        yield from array[start : start + _PIECE].tolist()
