"""What betweenness and closeness share for streets: radii, zones, and results on the input's features."""

import argparse
from typing import TYPE_CHECKING, Any

import numpy as np

from mpigraph.cli.job import Job
from mpigraph.cli.options import length
from mpigraph.core.csr import Array
from mpigraph.core.lengths import Metric, signed_metric
from mpigraph.core.options import Kind, LengthOptions, declared
from mpigraph.core.parts.zones import zones_named
from mpigraph.core.weights import weight_text
from mpigraph.errors import InputError, file_error
from mpigraph.formats.catalog import FEATURE_ENDINGS, extension
from mpigraph.formats.options import WeightUse
from mpigraph.graph import Graph, arrays_of

if TYPE_CHECKING:
    from mpigraph.formats.geo.layer import Features
    from mpigraph.formats.geo.writer import FeatureWriter

POINT_FLAGS = ("sources", "targets", "source_weights", "target_weights", "vertex_weights")


def add_no_through(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--no-through",
        metavar="FILE",
        help="vertices that paths may start or end at, but not cross; `zones` means those of a TNTP file",
    )


def add_radii_and_decay(group: argparse._ArgumentGroup, decay: str) -> None:
    group.add_argument(
        "--radii",
        type=_radius,
        nargs="+",
        metavar="R",
        help="several cutoffs at once, with a column of results for each",
    )
    group.add_argument("--decay", type=float, metavar="B", help=decay)


def _radius(text: str) -> Any:
    return np.inf if (radius := length(text)) is None else radius


def read_with_sides(job: Job, options: LengthOptions) -> Graph:
    """Read the graph, and the files that the options name into them."""
    graph = _with_points(job, job.read_graph_for(options))
    with job.clock.phase("read"):
        for name, option in declared(type(options)).options.items():
            if option.kind not in (Kind.FLAG, Kind.NUMBER) and (path := getattr(job.args, name)) is not None:
                sides = job.sides(graph)
                read = {Kind.VERTICES: sides.vertices, Kind.WEIGHTS: sides.weights, Kind.TRIPS: sides.trips}
                value = _zones(job, graph) if option.kind is Kind.ZONES else read[option.kind](path)
                setattr(options, name, value)
    options.check()
    return graph


def read_for_paths(job: Job) -> tuple[Graph, Metric, Array | None]:
    """The graph, its lengths and its zones, for the commands that use any weights by default."""
    args = job.args
    if args.invert and args.unweighted:
        raise InputError("--invert takes the weights as strengths, so it does not go with --unweighted")
    if args.invert:
        graph = job.read_graph_for(LengthOptions(invert=True))
    else:
        graph = job.read_graph(WeightUse.IGNORE if args.unweighted else WeightUse.ANY)
    metric = signed_metric(arrays_of(graph), args.unweighted, bool(args.invert))
    return graph, metric, None if args.no_through is None else _zones(job, graph)


def _zones(job: Job, graph: Graph) -> Array | None:
    if job.args.no_through != "zones":
        return job.sides(graph).vertices(job.args.no_through)
    zones = zones_named(arrays_of(graph), job.args.no_through)
    if zones is not None and not len(zones):
        job.note("the file lets paths pass through its zones, so --no-through zones bars none")
    return zones


def add_pieces(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--pieces",
        action="store_true",
        help="for a map's lines, a result for each piece between two junctions",
    )


def _with_points(job: Job, graph: Graph) -> Graph:
    """The graph with the points of any layer that stands for vertices or their weights."""
    if graph.coordinates is None or not any(getattr(job.args, flag, None) for flag in POINT_FLAGS):
        return graph
    from mpigraph.cli.points import attach_layers

    with job.clock.phase("read"):
        return attach_layers(job, graph, POINT_FLAGS)


def column_names(name: str, radii: list[Any] | None) -> list[str]:
    """Such as `score_400`, for each radius."""
    return [name] if radii is None else [f"{name}_{weight_text(float(radius), 0)}" for radius in radii]


def named_columns(name: str, values: Array, radii: list[Any] | None) -> dict[str, Array]:
    return dict(zip(column_names(name, radii), [values] if radii is None else values, strict=True))


def writes_features(job: Job) -> bool:
    return extension(job.args.output) in FEATURE_ENDINGS


def prepared_writer(
    job: Job, measures: list[str], points: Any = None, features: "Features | None" = None
) -> "FeatureWriter | None":
    """The writer of the input's lines, or of these points or features. Call it early: it may refuse."""
    path, features = job.args.output, points.features if points else features or job.features
    if not writes_features(job):
        return None
    if features is None:
        raise file_error(path, "the input has no lines to put the result on; write a .csv or .txt file")
    if getattr(job.args, "top", None) or not path.lower().endswith(FEATURE_ENDINGS):
        raise file_error(
            path, "this kind of file has all the features, and takes neither --top nor compression"
        )
    from mpigraph.formats.geo.outputs import feature_writer

    names = [name for measure in measures for name in column_names(measure, getattr(job.args, "radii", None))]
    names += ["offset"] * bool(points)
    with job.clock.phase("write"):
        writer = feature_writer(path, features, list(dict.fromkeys(names)))
        for companion in writer.companions():
            job.check_output(str(companion))
        writer.prepare()
    for note in writer.notes:
        job.note(note)
    for warning in writer.warnings:
        job.warn(warning)
    return writer
