"""Text labels: from a field to the label that it means and back, and the order that labels stand in."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

import numpy as np

from mpigraph.columns.table import is_number
from mpigraph.core.csr import Array

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?")
_PIECE = 1 << 16
_INVISIBLE = "\ufeff\u200b"


def unquoted(field: str) -> str:
    return field[1:-1].replace('""', '"') if field[:1] == field[-1:] == '"' else field


def table_cell(value: object) -> str:
    """A value of a sheet, as a field that reads back as a number only if it is one."""
    text = "" if value is None else str(value).strip()
    return text if not text or is_number(text) else '"' + text.replace('"', '""') + '"'


def label_cells(labels: Array, separator: str) -> Iterator[str]:
    """Labels as fields that read back as they are."""
    if labels.dtype != object:
        return (
            str(label)
            for start in range(0, len(labels), _PIECE)
            for label in labels[start : start + _PIECE].tolist()
        )
    return (text_cell(str(label), separator) for label in labels)


def text_cell(text: str, separator: str) -> str:
    if separator != " " and text.lstrip("'").startswith(_FORMULA_STARTS) and not _NUMBER.fullmatch(text):
        text = "'" + text  # or a spreadsheet would run it as a formula
    if (
        not text
        or text != text.strip()
        or re.search(f'[{separator},;"\t-\r]|^[#%\ufeff\u200b]|[\ufeff\u200b]$', text)
    ):
        return '"' + text.replace('"', '""') + '"'
    return text


def label_of(field: str, separator: str) -> str:
    """Undo what `label_cells` does to a label, and compose its accents."""
    if field.isalnum() and field.isascii():
        return field
    text = unquoted(field if field.isascii() else field.strip().strip(_INVISIBLE))
    if separator != " " and text[:1] == "'" and text.lstrip("'").startswith(_FORMULA_STARTS):
        text = text[1:]
    return unicodedata.normalize("NFC", text)


def sorted_labels(texts: Sequence[str]) -> tuple[Array, Array]:
    """The distinct labels in order, as int64 if they can be, and each text's place among them."""
    whole = all(map(_INTEGER.fullmatch, texts))
    distinct = sorted(set(texts), key=int if whole else None)
    places = dict(zip(distinct, range(len(distinct)), strict=True))
    numbers = np.fromiter(map(places.__getitem__, texts), np.int32, len(texts))
    if whole and all(-(2**63) <= int(text) < 2**63 for text in distinct[:1] + distinct[-1:]):
        return np.array(list(map(int, distinct)), np.int64), numbers
    return np.array(distinct, object), numbers
