"""Writes results: `label value` lines, or a table with a header for .csv and .tsv names."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from mpigraph.core.csr import Array
from mpigraph.core.files import FilePath, whole_file
from mpigraph.formats.names import FORMULA_STARTS

_PIECE = 1 << 16
_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?")


def separator_for(path: FilePath) -> str:
    return {".csv": ",", ".tsv": "\t"}.get(os.fspath(path)[-4:].lower(), " ")


def label_cells(labels: Array, separator: str) -> Iterator[str]:
    """Labels as fields that read back as they are."""
    if labels.dtype != object:
        return map(str, _items(labels))
    return (_text_cell(str(label), separator) for label in labels)


def number_cells(values: Array) -> Iterator[str]:
    """Twelve significant digits, which hides rounding noise, or more to keep every whole digit."""
    return (
        f"{value:.12g}" if abs(value) < 1e11 else f"{value:.1f}".removesuffix(".0")
        for value in _items(values)
    )


def write_table(path: FilePath, header: Sequence[str], columns: Sequence[Iterable[str]]) -> None:
    separator = separator_for(path)
    rows = map(separator.join, zip(*columns, strict=True))
    with whole_file(path) as file:
        if separator != " ":
            file.write(f"{separator.join(header)}\n".encode())
        while piece := list(islice(rows, _PIECE)):
            file.write(("\n".join(piece) + "\n").encode())


def _items(array: Array) -> Iterator[float]:
    for start in range(0, len(array), _PIECE):
        yield from array[start : start + _PIECE].tolist()


def _text_cell(text: str, separator: str) -> str:
    if separator != " " and text.lstrip("'").startswith(FORMULA_STARTS) and not _NUMBER.fullmatch(text):
        text = "'" + text  # or a spreadsheet would run it as a formula
    if (
        not text
        or text != text.strip()
        or re.search(f'[{separator},;"\t-\r]|^[#%\ufeff\u200b]|[\ufeff\u200b]$', text)
    ):
        return '"' + text.replace('"', '""') + '"'
    return text
