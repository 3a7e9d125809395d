"""From a graph to a file: picks the format, fits the graph to it and says what could not be kept."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from mpigraph.core.assemble import assemble
from mpigraph.core.csr import Array, Csr
from mpigraph.core.files import FilePath, whole_file
from mpigraph.errors import InputError, file_error
from mpigraph.formats import mpg, writers
from mpigraph.formats.names import label_of, sorted_labels
from mpigraph.formats.options import WRITTEN_FORMATS, format_named
from mpigraph.formats.scanner import LONGEST_FIELD
from mpigraph.formats.source import COMPRESSIONS, extension
from mpigraph.formats.tables import label_cells, separator_for, write_table
from mpigraph.graph import Graph, check_graph

_BY_EXTENSION = {
    ".mpg": "mpg",
    ".mtx": "mtx",
    ".graph": "metis",
    ".metis": "metis",
    ".gr": "dimacs",
    ".col": "dimacs",
    ".dimacs": "dimacs",
    ".adj": "adjacency",
}
_READ_ONLY = (".gml", ".graphml", ".gexf", ".net", ".json", ".xlsx", ".dot", ".zip", ".zst")
_FIRST_NUMBER = {"counted": 0, "mtx": 1, "metis": 1, "dimacs": 1}
_NAMES = {
    "edgelist": "edge list",
    "counted": "`n m root undirected` list",
    "adjacency": "adjacency CSV",
    "mtx": "Matrix Market",
    "metis": "METIS",
    "dimacs": "DIMACS",
    "mpg": ".mpg",
}


class Saved(NamedTuple):
    summary: str
    notes: list[str]  # what the format could not keep


def output_format(path: FilePath, format: str | None, default: str = "edgelist") -> str:
    if format is not None:
        return format_named(format, WRITTEN_FORMATS)
    if extension(path) in _READ_ONLY:
        raise file_error(path, f"cannot write {extension(path)} files, only {', '.join(WRITTEN_FORMATS)}")
    return _BY_EXTENSION.get(extension(path), default)


def mapping_beside(path: FilePath) -> str | None:
    """Where new vertex numbers are explained by default. A stream has no such place."""
    name = os.fspath(path)
    is_stream = name == "-" or name.startswith("/dev/") or (Path(path).exists() and not Path(path).is_file())
    return None if is_stream else f"{name}.labels"


def save(
    graph: Graph,
    path: FilePath,
    format: str | None = None,
    mapping: FilePath | None = None,
    own_labels: bool = True,
) -> Saved:
    """If the vertices have to be renumbered, their labels go to `mapping`, or else beside the file.

    Without `own_labels` they are mere numbers, and not worth saving.
    """
    check_graph(graph)
    kind, notes = output_format(path, format), list[str]()
    numbers = _new_numbers(graph.labels, kind)
    if numbers is not None:
        fitted = Graph(numbers, graph._csr, directed=graph.directed, root=graph._root)
    else:
        fitted = _in_file_order(graph, notes)
    fitted = _fitted(fitted, kind, notes)
    renumbered = own_labels and numbers is not None and not np.array_equal(numbers, graph.labels)
    with _opened(path) as file:
        if kind == "mpg":
            mpg.write(fitted, file)
        elif kind == "edgelist":
            file.writelines(writers.edgelist(fitted, separator_for(f"name{extension(path)}")))
        else:
            file.writelines(getattr(writers, kind)(fitted))
        if renumbered or mapping is not None:  # before the graph takes its place: both, or no graph
            mapping = mapping or mapping_beside(path)
            _save_mapping(mapping, graph.labels if numbers is None else numbers, graph.labels)
    if renumbered:
        fate = "--mapping FILE would save the labels"
        if mapping:
            fate = f"{_shown(mapping)} has each number and its label"
        notes.append(f"the vertices are renumbered from {_FIRST_NUMBER.get(kind, 0)}; {fate}")
    return Saved(f"wrote {_shown(path)}: {_NAMES[kind]}, {fitted._description()}", notes)


def _shown(path: FilePath) -> str:
    return "standard output" if os.fspath(path) == "-" else os.fspath(path)


def _new_numbers(labels: Array, kind: str) -> Array | None:
    if kind in _FIRST_NUMBER or (labels.dtype == object and not _survive_as_text(labels, kind)):
        return np.arange(len(labels), dtype=np.int64) + _FIRST_NUMBER.get(kind, 0)
    return None


def _survive_as_text(labels: Array, kind: str) -> bool:
    texts = [str(label) for label in labels]
    try:
        "".join(texts).encode()
    except UnicodeEncodeError:
        raise InputError("a label is not valid Unicode, and cannot be written") from None
    if kind != "mpg":
        if any(not text or "\0" in text or len(text) > LONGEST_FIELD // 5 for text in texts):
            return False
        texts = [label_of(cell, " ") for cell in label_cells(labels, " ")]
    return len(set(texts)) == len(texts)


def _in_file_order(graph: Graph, notes: list[str]) -> Graph:
    """Files hold integers or text, and sorted."""
    labels, csr = graph.labels, graph._csr
    if labels.dtype != object:
        if graph._is_sorted:
            return graph
        labels, places = np.unique(labels, return_inverse=True)
    else:
        all_texts = all(isinstance(label, str) for label in labels)
        if not all_texts and not all(isinstance(label, int) for label in labels):
            notes.append("labels are written as text")
        labels, places = sorted_labels([str(label) for label in labels])
        if all_texts and labels.dtype != object:
            labels = labels.astype(str).astype(object)
    if (places[:-1] > places[1:]).any():
        tails, heads, weights = graph._edge_indices()
        csr = assemble(
            len(labels), places[tails], places[heads], weights, csr.decimals, directed=graph.directed
        ).csr
    return Graph(
        labels, csr, directed=graph.directed, root=None if graph._root is None else int(places[graph._root])
    )


def _fitted(graph: Graph, kind: str, notes: list[str]) -> Graph:
    name, csr, directed = f"the {_NAMES[kind]} format", graph._csr, graph.directed
    if graph._root is not None and kind not in ("counted", "mpg"):
        notes.append(f"{name} cannot keep the root, vertex {graph.root}")
    if kind == "edgelist" and (isolated := int((graph._total_degrees() == 0).sum())):
        notes.append(f"{name} cannot keep vertices without edges ({isolated:,}); .mpg can")
    if not directed and (kind == "adjacency" or (kind == "dimacs" and graph.weighted)):
        directed = True
        notes.append(f"{name} holds weights only on arcs: each edge is written in both directions")
    if kind == "metis" and csr.weights is not None:
        if not writers.has_whole_weights(graph) or csr.weights.min(initial=1) <= 0:
            csr = Csr(csr.offsets, csr.heads)
            notes.append(f"{name} holds only whole weights above zero: the weights are left out")
    if kind == "metis" and directed:
        directed, csr = False, assemble(csr.vertices, csr.tails(), csr.heads, csr.weights, directed=False).csr
        lighter = ", and the lighter of two opposite ones is kept" * (csr.weights is not None)
        notes.append(f"{name} cannot keep direction: arcs become edges{lighter}")
    if kind == "dimacs" and graph.weighted and not writers.has_whole_weights(graph):
        notes.append("the weights are not whole, which other readers of DIMACS may refuse")
    if csr.weights is None and (kind in ("counted", "adjacency") or (kind == "dimacs" and directed)):
        csr = Csr(csr.offsets, csr.heads, np.ones(len(csr.heads), np.int64))
    return Graph(graph.labels, csr, directed=directed, root=graph._root)


def _save_mapping(path: FilePath | None, numbers: Array, labels: Array) -> None:
    if path is not None:
        write_table(
            path, ["number", "label"], [label_cells(part, separator_for(path)) for part in (numbers, labels)]
        )


@contextmanager
def _opened(path: FilePath) -> Iterator[BinaryIO]:
    packer = COMPRESSIONS.get(Path(path).suffix.lower())
    with whole_file(path) as file:
        if packer is None:
            yield file
            return
        module = import_module(packer)
        # Without a name and a time in it, the same graph gives the same bytes.
        with module.GzipFile("", "wb", 6, file, 0) if packer == "gzip" else module.open(file, "wb") as packed:
            yield packed
