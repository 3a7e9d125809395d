"""`python -m mpigraph.closeness IN OUT`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from mpigraph.cli.command import run_command
from mpigraph.cli.job import Job, counted
from mpigraph.cli.options import Parser, options_of_flags, positive
from mpigraph.cli.scores import draw_scores, write_vertex_scores
from mpigraph.cli.streets import (
    add_no_through,
    add_pieces,
    add_radii_and_decay,
    named_columns,
    prepared_writer,
    read_with_sides,
    writes_features,
)
from mpigraph.closeness.efficiency import local_efficiencies
from mpigraph.closeness.stats import MEASURES, ClosenessOptions, DistanceStats, measure, open_checkpoint
from mpigraph.core.csr import Array
from mpigraph.errors import InputError
from mpigraph.formats.catalog import FEATURE_ENDINGS, TABLE_ENDINGS
from mpigraph.graph import Graph, arrays_of

if TYPE_CHECKING:
    from mpigraph.formats.geo.writer import FeatureWriter

_LOCAL = "local-efficiency"


def _parser() -> Parser:
    parser = Parser(
        "closeness",
        "Closeness centrality, and other measures of how far a vertex is from the rest.\n"
        "Writes `label closeness` for every vertex.",
        "mpigraph closeness streets.csv out.csv --undirected --weighted --measure closeness harmonic",
    )
    parser.add_input()
    parser.add_output()
    add = (group := parser.add_lengths("what to measure")).add_argument
    add(
        "--vertex-weights",
        metavar="FILE",
        help="lines `label weight`; each other vertex counts for its weight",
    )
    add("--include-self", action="store_true", help="count each vertex's own weight too, at distance 0")
    add_radii_and_decay(group, "in gravity, a vertex at distance d counts for exp(-B d)")
    add_no_through(group)
    add("--outgoing", action="store_true", help="distances from each vertex, not to it")
    add = (group := parser.add_argument_group("what to write")).add_argument
    add("--sources", metavar="FILE", help="only these vertices, or the points of this layer")
    add_pieces(group)
    add(
        "--measure",
        nargs="+",
        action="extend",
        choices=(*MEASURES, _LOCAL),
        metavar="NAME",
        help=f"a column for each of {', '.join(MEASURES)}, {_LOCAL} "
        "(default: closeness, or gravity with --decay)",
    )
    add("--top", type=positive, metavar="K", help="only the K highest by the first measure, highest first")
    parser.add_plot("the highest values of the first measure, and the spread of all; or a map")
    parser.set_defaults(result_endings=(*TABLE_ENDINGS, *FEATURE_ENDINGS))
    parser.add_threads()
    parser.add_checkpoint()
    return parser


def _measures(job: Job, options: ClosenessOptions) -> list[str]:
    args = job.args
    names: list[str] = args.measure or ["closeness" if args.decay is None else "gravity"]
    if args.decay is not None and "gravity" not in names:
        raise InputError("--decay changes only the gravity: add it to --measure")
    if _LOCAL in names and (args.vertex_weights or args.no_through or not options.is_plain):
        raise InputError(
            "local-efficiency takes no --vertex-weights, --include-self, --radii, --decay or --no-through"
        )
    return names


def _points_to_write(job: Job) -> Any:
    """The layer that gets the results, if the lines do not."""
    args = job.args
    points = None if args.pieces else job.point_layers.get(args.sources or args.vertex_weights)
    if args.pieces and not writes_features(job):
        raise InputError("--pieces needs an output of lines, such as a .gpkg file")
    if args.sources and writes_features(job) and not points:
        raise InputError("with --sources, a geographic output needs a layer of points there, and no --pieces")
    return points


def _write(
    job: Job, graph: Graph, columns: dict[str, Array], listed: Array, writer: "FeatureWriter | None"
) -> str:
    (name, first), points = next(iter(columns.items())), _points_to_write(job)
    draw_scores(job, graph, first, name, points=points)
    rows = write_vertex_scores(job, graph, columns, listed, writer, points)
    if not writer:
        return counted(rows, "vertex", "vertices")
    return (
        counted(rows, "point") if points else f"{counted(rows, 'line')}, each with the mean of its junctions,"
    )


def _summarise(job: Job, graph: Graph, stats: DistanceStats) -> None:
    """With radii, for the largest."""
    args = job.args
    largest = np.argmax(args.radii) if args.radii else ...
    mean, diameter, efficiency = (
        float(np.asarray(it)[largest]) for it in (stats.mean_distance, stats.diameter, stats.efficiency)
    )
    is_connected = not np.isnan(mean)
    pairs = (
        None
        if args.vertex_weights or args.include_self
        else int(stats.reach[largest].sum()) // (1 if graph.directed else 2)
    )
    job.result |= {
        "pairs": pairs,
        "mean_distance": mean if is_connected else None,
        "diameter": diameter,
        "efficiency": efficiency,
    }
    what = "the weighted pairs" if pairs is None else counted(pairs, "connected pair")
    within = " within the largest radius" if args.radii else " within the cutoff" * (args.cutoff is not None)
    job.say(what + within + f": mean distance {mean:.12g}, diameter {diameter:.12g}" * is_connected)
    job.say(f"global efficiency {efficiency:.12g}")


def _body(job: Job) -> None:
    args = job.args
    options, args.rows = options_of_flags(ClosenessOptions, args), writes_features(job)
    names, graph = _measures(job, options), read_with_sides(job, options)
    listed = job.sides(graph).vertices(args.sources) if args.sources else np.arange(graph.num_vertices)
    writer = prepared_writer(job, names, _points_to_write(job))
    arrays, found = arrays_of(graph), {}
    open_checkpoint(arrays, options, job.driver)
    if set(names) != {_LOCAL}:
        with job.computing("closeness") as driver:
            stats = measure(arrays, options, driver)
        found = {name: getattr(stats, name) for name in MEASURES}
        _summarise(job, graph, stats)
    if _LOCAL in names:
        with job.computing("local efficiency") as driver:
            found[_LOCAL] = local_efficiencies(arrays, options, driver)
        job.result["local_efficiency"] = float(found[_LOCAL].sum()) / max(graph.num_vertices, 1)
        job.say(f"mean local efficiency {job.result['local_efficiency']:.12g}")
    columns: dict[str, Array] = {}
    for name in names:
        columns |= named_columns(name, found[name], args.radii)
    with job.clock.phase("write"):
        written = _write(job, graph, columns, listed, writer)
    job.say_done(written)


def main(argv: Sequence[str] | None = None) -> None:
    run_command(_parser(), _body, argv)


if __name__ == "__main__":
    main()
