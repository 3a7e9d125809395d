"""Scores of vertices or edges, for every command: written to a table or a layer, ranked, and drawn."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from mpigraph.cli.job import Job
from mpigraph.cli.plots import MAIN_COLOUR, figure, plain_log_ticks, plain_number, plot_map
from mpigraph.cli.streets import writes_features
from mpigraph.core.csr import Array
from mpigraph.formats.results import number_cells, separator_for, write_table
from mpigraph.formats.text.label_spelling import label_cells
from mpigraph.graph import Graph, arrays_of

if TYPE_CHECKING:
    from mpigraph.formats.geo.writer import FeatureWriter

_PRINTED_ALIKE = 2e-11  # scores that differ by a greater share differ in print too
_SHOWN = 20
_LONGEST_NAME = 36


def write_vertex_scores(
    job: Job,
    graph: Graph,
    columns: dict[str, Array],
    listed: Array | None = None,
    writer: "FeatureWriter | None" = None,
    points: Any = None,
) -> int:
    """Write those of the `listed` vertices, or of all, and return the number of rows.

    A `writer` puts them on its `points`, or else gives each line the mean of its junctions.
    """
    if writer and points:
        return _write_features(
            writer, {name: it[points.vertices] for name, it in columns.items()} | {"offset": points.offsets}
        )
    if writer:
        return _write_features(
            writer, {name: arrays_of(graph).means_by_row(it) for name, it in columns.items()}
        )
    vertices = np.arange(graph.num_vertices)
    return _write_rows(job, graph, {"vertex": vertices}, columns, vertices if listed is None else listed)


def write_edge_scores(
    job: Job, graph: Graph, columns: dict[str, Array], by_row: bool, writer: "FeatureWriter | None"
) -> int:
    """Write a row for each edge, or for each row of the input, and return their number."""
    if by_row:
        columns = {name: graph.by_row(it) for name, it in columns.items()}
    if writer:
        return _write_features(writer, columns)
    ends = arrays_of(graph).ends_of_rows().T if by_row else arrays_of(graph).edge_list()
    return _write_rows(job, graph, {"source": ends[0], "target": ends[1]}, columns, np.arange(len(ends[0])))


def draw_scores(
    job: Job, graph: Graph, scores: Array, measure: str, of_edges: bool = False, points: Any = None
) -> None:
    """Draw any --plot. If the input has lines, that is a map of what the output has; otherwise a chart."""
    if not (path := job.args.plot):
        return
    if job.features and of_edges:
        plot_map(path, job.features, graph.by_row(scores), measure)
    elif job.features and points:
        assert graph.coordinates is not None
        plot_map(path, job.features, scores[points.vertices], measure, graph.coordinates[points.vertices])
    elif job.features and writes_features(job):
        plot_map(path, job.features, arrays_of(graph).means_by_row(scores), measure)
    elif job.features:
        plot_map(path, job.features, scores, measure, graph.coordinates)
    else:
        labels = graph.edges if of_edges else graph.labels[:, np.newaxis]
        plot_scores(path, labels, scores, "edges" if of_edges else "vertices", measure)


def _write_features(writer: "FeatureWriter", columns: dict[str, Array]) -> int:
    writer.write(columns)
    return len(next(iter(columns.values())))


def _write_rows(
    job: Job, graph: Graph, vertices: dict[str, Array], columns: dict[str, Array], rows: Array
) -> int:
    """--top ranks them by the first column."""
    if top := getattr(job.args, "top", None):
        rows = rows[best_first(next(iter(columns.values()))[rows], top)]
    labels = [_label_cells(graph, it[rows], separator_for(job.args.output)) for it in vertices.values()]
    numbers = [number_cells(it[rows]) for it in columns.values()]
    write_table(job.args.output, [*vertices, *columns], [*labels, *numbers])
    return len(rows)


def _label_cells(graph: Graph, vertices: Array, separator: str) -> Iterable[str]:
    """-1 stands for the ends of a row that has no line."""
    cells = label_cells(graph.labels[vertices], separator)
    if vertices.min(initial=0) >= 0:
        return cells
    return (cell if v >= 0 else "-" * (separator == " ") for cell, v in zip(cells, vertices, strict=True))


def best_first(scores: Array, count: int) -> Array:
    """Ranks what is printed, or rounding noise would decide between equal scores."""
    candidates = np.arange(len(scores))
    if 0 < count < len(scores):
        last = -np.partition(-scores, count - 1)[count - 1]
        if np.isfinite(last):
            candidates = np.flatnonzero(scores >= last - abs(last) * _PRINTED_ALIKE)
    values, which = np.unique(scores[candidates], return_inverse=True)
    printed = np.fromiter(map(float, number_cells(values)), float)[which]
    best: Array = candidates[np.argsort(-printed, kind="stable")[:count]]
    return best


def plot_scores(path: str, labels: Array, scores: Array, noun: str, measure: str) -> None:
    """`labels` has a row for each score: one label, or an edge's two."""
    best = best_first(scores, _SHOWN)
    names = [" – ".join(" ".join(str(label).split()) for label in row) for row in labels[best]]
    with figure(path, 11, 5) as drawing:
        top, spread = drawing.subplots(1, 2)
        top.barh(range(len(best)), scores[best], color=MAIN_COLOUR)
        top.set_yticks(range(len(best)), [_shortened(name) for name in names])
        top.invert_yaxis()
        top.set(title=f"The {len(best)} highest of {len(scores):,} {noun}", xlabel=measure, xlim=(0, None))
        top.margins(y=0.01)
        top.locator_params(axis="x", nbins=5)
        top.xaxis.set_major_formatter(plain_number)

        positive = scores[scores > 0]
        zeros, bins = len(scores) - len(positive), int(np.clip(2 * np.sqrt(len(positive)), 5, 40))
        if len(positive) and positive.max() > 100 * positive.min():
            spread.hist(positive, np.geomspace(positive.min(), positive.max(), bins + 1), color=MAIN_COLOUR)
            spread.set_xscale("log")
            plain_log_ticks(spread.xaxis)
        elif len(positive):
            spread.hist(positive, bins, color=MAIN_COLOUR)
        spread.locator_params(axis="y", integer=True)
        title = f"All scores but the {zeros:,} that are 0" if zeros else "All scores"
        spread.set(title=title, xlabel=measure, ylabel=noun)


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
