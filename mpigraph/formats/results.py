"""Writes results: `label value` lines, or a table with a header for .csv and .tsv names."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from mpigraph.core.csr import Array
from mpigraph.core.files import FilePath, packed_file
from mpigraph.formats.endings import extension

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


def _items(array: Array) -> Iterator[float]:
    for start in range(0, len(array), _PIECE):
        yield from array[start : start + _PIECE].tolist()
