"""From a graph to a file: picks the format, fits the labels to it and says what could not be kept."""

import os
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mpigraph.core.assemble import assemble
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.host.files import FilePath, check_writable, is_stream, packed_file
from mpigraph.errors import InputError, file_error
from mpigraph.formats.catalog import (
    FOREIGN_ENDINGS,
    FORMATS,
    WRITTEN_FORMATS,
    extension,
    format_ending_in,
    format_named,
)
from mpigraph.formats.options import Output
from mpigraph.formats.results import separator_for, write_table
from mpigraph.formats.text.label_spelling import label_cells, label_of, sorted_labels
from mpigraph.formats.text.scanner import LONGEST_FIELD
from mpigraph.graph import Graph, arrays_of


class Saved(NamedTuple):
    summary: str
    notes: list[str]  # what the format could not keep


def output_format(path: FilePath, format: str | None, default: str = "edgelist") -> str:
    if format is not None and not (extension(path) == ".gpkg" and Path(path).exists()):  # it has other layers
        return format_named(format, WRITTEN_FORMATS)
    named = format_ending_in(extension(path)) or default
    if extension(path) in FOREIGN_ENDINGS or not FORMATS[named].is_written:
        raise file_error(path, f"cannot write {extension(path)} files, only {', '.join(WRITTEN_FORMATS)}")
    return named


def mapping_beside(path: FilePath) -> str | None:
    """Where new vertex numbers are explained by default. A stream has no such place."""
    return None if os.fspath(path) == "-" or is_stream(path) else f"{os.fspath(path)}.labels"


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
    arrays, kind, notes = arrays_of(graph), output_format(path, format), list[str]()
    check_writable(path)
    written = FORMATS[kind]
    numbers = _new_numbers(graph.labels, kind)
    arrays = _in_file_order(arrays, notes) if numbers is None else replace(arrays, labels=numbers)
    renumbered = own_labels and numbers is not None and not np.array_equal(numbers, graph.labels)
    with packed_file(path) as file:
        output = Output(file, written.title, separator_for(path), notes)
        if arrays.root is not None and kind not in ("counted", "mpg"):
            output.lose(f"cannot keep the root, vertex {arrays.labels.item(arrays.root)}")
        if arrays_of(graph).has_streets:
            output.lose("cannot keep the coordinates")
        arrays = written.code().write(arrays, output)
        if renumbered or mapping is not None:  # before the graph takes its place: both, or no graph
            mapping = mapping or mapping_beside(path)
            _save_mapping(mapping, graph.labels if numbers is None else numbers, graph.labels)
    if renumbered:
        fate = "--mapping FILE would save the labels"
        if mapping:
            fate = f"{_shown(mapping)} has each number and its label"
        notes.append(f"the vertices are renumbered from {written.first_number or 0}; {fate}")
    return Saved(f"wrote {_shown(path)}: {written.title}, {arrays.description()}", notes)


def _shown(path: FilePath) -> str:
    return "standard output" if os.fspath(path) == "-" else os.fspath(path)


def _new_numbers(labels: Array, kind: str) -> Array | None:
    first = FORMATS[kind].first_number
    if first is not None or (labels.dtype == object and not _survive_as_text(labels, kind)):
        return np.arange(len(labels), dtype=np.int64) + (first or 0)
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


def _in_file_order(graph: GraphArrays, notes: list[str]) -> GraphArrays:
    """Files hold integers or text, and sorted."""
    labels, csr = graph.labels, graph.csr
    if labels.dtype != object:
        if graph.has_sorted_labels:
            return graph
        labels, places = np.unique(labels, return_inverse=True)
    else:
        all_texts = all(isinstance(label, str) for label in labels)
        if not all_texts and not all(isinstance(label, int) for label in labels):
            notes.append("labels are written as text")
        labels, places = sorted_labels([str(label) for label in labels])
        if all_texts and labels.dtype != object:
            labels = np.array([str(label) for label in labels.tolist()], object)
    if (places[:-1] > places[1:]).any():
        tails, heads, weights = graph.edge_list()
        csr = assemble(
            len(labels), places[tails], places[heads], weights, csr.decimals, directed=graph.directed
        ).csr
    return GraphArrays(
        labels, csr, directed=graph.directed, root=None if graph.root is None else int(places[graph.root])
    )


def _save_mapping(path: FilePath | None, numbers: Array, labels: Array) -> None:
    if path is not None:
        write_table(
            path, ["number", "label"], [label_cells(part, separator_for(path)) for part in (numbers, labels)]
        )
