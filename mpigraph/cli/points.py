"""Layers of points in place of files of vertices or their weights. Each point is attached to the graph."""

import shlex
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mpigraph.cli.job import Job
from mpigraph.columns.names import plain
from mpigraph.core.csr import Array
from mpigraph.core.host.files import file_and_column
from mpigraph.errors import InputError, file_error
from mpigraph.formats.catalog import FEATURE_ENDINGS, extension
from mpigraph.formats.geo.features import parquet_features, read_features
from mpigraph.formats.geo.layer import Features
from mpigraph.formats.source.opening import SQLITE_MAGIC, opened
from mpigraph.formats.source.stream import Source
from mpigraph.graph import Graph, arrays_of, graph_of
from mpigraph.interchange.geometry.attaching import attached, point_warnings
from mpigraph.interchange.geometry.geoframes import centres_of
from mpigraph.interchange.geometry.ground import geo_library
from mpigraph.interchange.side_tables import Vertices

_NAMES_OF_VERTICES = ("node", "nodeid", "vertex", "label", "osmid")


class PointLayer(NamedTuple):
    name: str
    features: Features
    column: str | None  # of numbers, if the user has picked one
    vertices: Array = np.empty(0, np.int64)  # by point
    offsets: Array = np.empty(0)


def attach_layers(job: Job, graph: Graph, flags: tuple[str, ...]) -> Graph:
    """The graph with all the job's points on it. The job keeps their layers, by the words that name them."""
    named = dict.fromkeys(filter(None, (getattr(job.args, flag, None) for flag in flags)))
    layers = {word: layer for word in named if (layer := _read(job, word, graph))}
    if not layers:
        return graph
    points = [_centres(layer, graph) for layer in layers.values()]
    arrays, vertices, offsets = attached(arrays_of(graph), np.concatenate(points))
    bounds = np.cumsum([len(it) for it in points])[:-1]
    for (word, layer), own, gaps in zip(
        layers.items(), np.split(vertices, bounds), np.split(offsets, bounds), strict=True
    ):
        job.point_layers[word] = layer._replace(vertices=own, offsets=gaps)
        job.note(
            f"{layer.name}: its {len(own):,} points are attached, by {gaps.max(initial=0):,.0f} m at most"
        )
        for warning in (*layer.features.warnings, *point_warnings(arrays, own, gaps)):
            job.warn(f"{layer.name}: {warning}")
    _warn_of_shared_vertices(job)
    _warn_of_new_labels(job)
    return graph_of(arrays)


def _warn_of_shared_vertices(job: Job) -> None:
    """Betweenness takes its sources and targets as sets of vertices."""
    args = job.args
    if "source_weights" not in args or getattr(args, "trips", None):
        return
    for role in ("source", "target"):
        layer = job.point_layers.get(word := getattr(args, f"{role}s"))
        if layer is None or getattr(args, f"{role}_weights"):
            continue
        if (distinct := len(np.unique(layer.vertices))) < len(layer.vertices):
            fact = f"its {len(layer.vertices):,} points lie on {distinct:,} vertices, which count once each"
            every_point = shlex.quote(f"{word.removesuffix(f':{layer.column}')}:none")
            job.warn(f"{layer.name}: {fact}; --{role}-weights {every_point} counts every point")


def _warn_of_new_labels(job: Job) -> None:
    """A matrix needs none: it has a row or a column for each point, in their order."""
    args = job.args
    if extension(args.output) in (*FEATURE_ENDINGS, ".npy") or getattr(args, "lists_rows", False):
        return
    cure = "an output such as .gpkg puts the results on the points"
    if "source_weights" in args:
        cure = "--rows, or an output such as .gpkg, scores the lines instead"
    elif getattr(args, "routes", False):
        cure = "an output such as .gpkg names them by their rows"
    elif "nearest" in args:
        cure = f"with --nearest and points as --sources, {cure}, and .npy keeps the points' order"
    fact = "the output names each point by its vertex, whose label is in none of the layers"
    job.warn(f"{fact}; {cure} (in Python, graph.attach(points).labels has the labels)")


def _read(job: Job, word: str, graph: Graph) -> PointLayer | None:
    """None for any other side table. A pipe is left unread."""
    path, rest = file_and_column(word)
    if not Path(path).is_file():
        return None
    with opened(path) as source:
        if source.kind == "parquet":
            features = parquet_features(source, of_lines=False)
            return (
                PointLayer(source.name, features, rest)
                if features and not _names_vertices(features, graph)
                else None
            )
        if source.kind != "geo":
            return None
        layer, column = _layer_and_column(source, rest)
        features = read_features(source, layer, job.args.encoding, of_lines=False)
    for note in source.notes:
        job.note(f"{source.name}: {note}")
    return PointLayer(source.name, features, column)


def _layer_and_column(source: Source, rest: str | None) -> tuple[str | None, str | None]:
    """From `LAYER`, `COLUMN` or `LAYER:COLUMN`."""
    if rest is None or not source.opening().startswith((SQLITE_MAGIC, b"PK")):
        return None, rest
    layer, _, column = rest.partition(":")
    if column:
        return layer, column
    is_layer = source.path and layer in geo_library("pyogrio").list_layers(source.path)[:, 0]
    return (layer, None) if is_layer else (None, layer)


def _names_vertices(features: Features, graph: Graph) -> bool:
    """A GeoParquet file of the graph's own nodes is a table of labels, which happens to have points too."""
    table, vertices = features.table, Vertices(arrays_of(graph))
    columns = (table[name] for name in table.column_names if plain(name) in _NAMES_OF_VERTICES)
    return any(all(vertices(str(cell)) for cell in column.to_pylist()) for column in columns)


def _centres(layer: PointLayer, graph: Graph) -> Array:
    try:
        return centres_of(layer.features.shapes, layer.features.crs, arrays_of(graph).extras.crs)
    except InputError as error:
        raise file_error(layer.name, str(error)) from None
