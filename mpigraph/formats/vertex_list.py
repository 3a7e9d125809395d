"""Files that name vertices of a graph, one a line: alone, with a weight, or as a table of results."""

from collections.abc import Callable

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.files import FilePath
from mpigraph.core.weights import real_weights
from mpigraph.errors import InputError
from mpigraph.formats.endings import extension
from mpigraph.formats.source.opening import read_bytes, shown_name
from mpigraph.formats.text.encodings import as_utf8
from mpigraph.formats.text.full_scan import Layout, Rows
from mpigraph.formats.text.preview import Text
from mpigraph.graph import Graph, arrays_of
from mpigraph.tabular.names import plain
from mpigraph.tabular.table import is_number

_HEADERS = "label labels vertex vertices node nodes id ids name source sources target targets order".split()


def listed_vertices(
    path: FilePath, graph: Graph, encoding: str | None, unique: bool, note: Callable[[str], None]
) -> Array:
    text = _text_of(path, encoding)
    try:
        return _one_a_line(text, graph, unique)
    except InputError:
        sample = text.sample(text.separator())
        is_headed = sample and sample[0].cells[0] == "vertex"
        if not sample or not (
            is_headed or all(len(it.cells) == 2 and is_number(it.cells[1]) for it in sample)
        ):
            raise
    indices = _table(text, graph, "ls", "a label and its results")[0]
    note(f"{text.name} is read as a table of results: only its first column counts ({len(indices):,} rows)")
    return indices


def listed_weights(path: FilePath, graph: Graph, encoding: str | None, note: Callable[[str], None]) -> Array:
    """By vertex; 0 for one that is not listed."""
    indices, rows = _table(
        _text_of(path, encoding), graph, "lnx", "a label and one weight (write one --measure at a time)"
    )
    values = real_weights(rows.numbers, rows.decimals).astype(np.float64) + 0.0
    if (is_unfit := ~np.isfinite(values) | (values < 0)).any():
        row = int(is_unfit.argmax())
        raise rows.error(f"a weight must be finite and not negative, not {values[row]:g}", row)
    if not values.any():
        note(f"{rows.text.name} gives no vertex a weight above 0, so every score is 0")
    weights = np.zeros(graph.num_vertices)
    weights[indices] = values
    return weights


def _text_of(path: FilePath, encoding: str | None) -> Text:
    name = shown_name(path)
    return Text(name, as_utf8(name, read_bytes(path), encoding))


def _table(text: Text, graph: Graph, roles: str, expected: str) -> tuple[Array, Rows]:
    separator = text.separator()
    for first in text.sample(separator)[:1]:
        is_named = _index(graph, first.cells[0]) < 0 or plain(first.cells[0]) in _HEADERS
        if is_named and len(first.cells) > 1 and not any(map(is_number, first.cells)):
            text = text.below(first)
    rows = Rows(text, Layout(separator, roles, 2, expected), as_text=graph.labels.dtype == object)
    return _checked_indices(rows, graph, True), rows


def _one_a_line(text: Text, graph: Graph, unique: bool) -> Array:
    name = text.name
    is_table = extension(name) in (".csv", ".tsv")
    separator = "," if extension(name) == ".csv" else "\t"  # so a bare label may hold spaces
    for first in text.sample(separator)[:1]:
        word = first.cells[0]
        usual = plain(word) in _HEADERS or (graph.labels.dtype != object and not is_number(word))
        if is_table and usual and len(first.cells) == 1 and _index(graph, word) < 0:
            text = text.below(first)
        elif (
            is_table and word in ("vertex", "label") and _is_listed_again(text.below(first), separator, word)
        ):
            text = text.below(first)
    rows = Rows(text, Layout(separator, "lx", 1, "one label a line"), as_text=graph.labels.dtype == object)
    return _checked_indices(rows, graph, unique)


def _checked_indices(rows: Rows, graph: Graph, unique: bool) -> Array:
    labels = rows.number_labels()
    indices = _indices(graph, labels)[rows.ids]
    if (unknown := indices < 0).any():
        row = int(unknown.argmax())
        raise rows.error(f"the graph has no vertex {labels.item(rows.ids[row])!r}", row)
    if unique and len(firsts := np.unique(indices, return_index=True)[1]) < len(indices):
        row = int(np.setdiff1d(np.arange(len(indices)), firsts)[0])
        earlier = rows.line_of(int((indices == indices[row]).argmax()))
        raise rows.error(f"vertex {labels.item(rows.ids[row])!r} is repeated from line {earlier}", row)
    return indices


def _is_listed_again(text: Text, separator: str, word: str) -> bool:
    """A graph may have a vertex named like the header."""
    return word in Rows(text, Layout(separator, "lx", 1, "one label a line")).number_labels().tolist()


def _indices(graph: Graph, labels: Array) -> Array:
    """-1 stands for a label that the graph lacks."""
    known = graph.labels
    if (
        labels.dtype == object
        or known.dtype == object
        or not arrays_of(graph).has_sorted_labels
        or not len(known)
    ):
        return np.array([_index(graph, str(label)) for label in labels.tolist()], np.int64)
    places = np.minimum(np.searchsorted(known, labels), len(known) - 1)
    return np.where(known[places] == labels, places, -1)


def _index(graph: Graph, word: str) -> int:
    try:
        if graph.labels.dtype != object:
            return graph.index(int(word.removesuffix(".0")))
        # Outside tables, a leading apostrophe belongs to the label.
        return graph.index(word if word in arrays_of(graph).index_by_label else f"'{word}")
    except (InputError, ValueError):
        return -1
