"""`python -m mpigraph.brandes IN OUT`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from mpigraph.brandes.misreads import pathless_warning
from mpigraph.brandes.options import BetweennessOptions
from mpigraph.brandes.scores import Scores, score
from mpigraph.cli.command import run_command
from mpigraph.cli.job import Job, counted
from mpigraph.cli.options import Parser, natural, options_of_flags, positive
from mpigraph.cli.scores import draw_scores, write_edge_scores, write_vertex_scores
from mpigraph.cli.streets import (
    add_no_through,
    add_pieces,
    add_radii_and_decay,
    named_columns,
    prepared_writer,
    read_with_sides,
    writes_features,
)
from mpigraph.core.csr import Array
from mpigraph.errors import InputError
from mpigraph.formats.catalog import FEATURE_ENDINGS, TABLE_ENDINGS
from mpigraph.formats.source.opening import is_mpg
from mpigraph.graph import Graph, arrays_of

if TYPE_CHECKING:
    from mpigraph.formats.geo.writer import FeatureWriter


def _parser() -> Parser:
    parser = Parser(
        "brandes",
        "Betweenness centrality: each vertex's share of the shortest paths between the others.\n"
        "Writes `label score` for each vertex with an outgoing edge.",
        "mpiexec -n 8 python -m mpigraph.brandes in.txt out.txt --undirected",
    )
    parser.add_input()
    parser.add_output()
    add = parser.add_lengths("what to score").add_argument
    add("--edges", action="store_true", help="score edges, as lines `u v score`")
    add("--normalized", action="store_true", help="divide by the number of pairs")
    add("--endpoints", action="store_true", help="count a path for its two ends as well")
    add("--sources", metavar="FILE", help="only paths from these vertices, a label a line")
    add("--targets", metavar="FILE", help="only paths to these vertices")
    for end in ("source", "target"):
        add(
            f"--{end}-weights",
            metavar="FILE",
            help=f"multiply each pair by its {end}'s weight, from lines `label weight`",
        )
    add = (group := parser.add_argument_group("travel")).add_argument
    add(
        "--trips",
        metavar="FILE",
        help="only these trips: a list, a matrix or a TNTP file; FILE:COLUMN picks the amounts",
    )
    add_radii_and_decay(group, "a pair at distance d counts for exp(-B d)")
    add_no_through(group)
    add = parser.add_argument_group("estimates").add_argument
    add("--samples", type=positive, metavar="K", help="estimate from K random sources")
    add("--epsilon", type=float, metavar="E", help="estimate every normalised score to within E")
    add("--delta", type=float, metavar="P", help="the chance that --epsilon may fail (default: 0.1)")
    add(
        "--seed",
        type=natural,
        metavar="S",
        help="the seed of an estimate (default: a new one, which is printed)",
    )
    add = (group := parser.add_argument_group("what to write")).add_argument
    add(
        "--rows", action="store_true", help="score edges, with a line for each row of the input, in its order"
    )
    add_pieces(group)
    add("--all-vertices", action="store_true", help="list vertices with no outgoing edge too")
    add("--top", type=positive, metavar="K", help="only the K highest, best first")
    parser.add_plot("the highest scores and the spread of all, or a map of lines")
    parser.set_defaults(result_endings=(*TABLE_ENDINGS, *FEATURE_ENDINGS))
    parser.add_threads()
    parser.add_checkpoint()
    return parser


def _read(job: Job) -> tuple[Graph, BetweennessOptions]:
    args = job.args
    if args.delta is not None and args.epsilon is None:
        raise InputError("--delta goes with --epsilon")
    args.lists_rows = args.rows or args.pieces or writes_features(job)
    args.edges |= args.lists_rows
    may_draw_map = bool(args.edges and args.plot and not is_mpg(args.input))
    args.rows = args.lists_rows or may_draw_map
    options = options_of_flags(BetweennessOptions, args)
    return read_with_sides(job, options), options


def _write(job: Job, graph: Graph, scores: Array, writer: "FeatureWriter | None") -> int:
    """Returns the number of rows written. With radii, the plot is of the first."""
    args, columns = job.args, named_columns("score", scores, job.args.radii)
    name, first = next(iter(columns.items()))
    if args.edges:
        rows = write_edge_scores(job, graph, columns, args.lists_rows, writer)
    else:
        is_listed = args.all_vertices | (arrays_of(graph).csr.degrees() > 0)
        if args.top:  # with --endpoints a vertex with no outgoing edge may score highest
            is_listed |= first > 0
        rows = write_vertex_scores(job, graph, columns, np.flatnonzero(is_listed))
    measure = "normalised betweenness" if args.normalized else "betweenness"
    draw_scores(job, graph, first, name.replace("_", " within ").replace("score", measure), args.edges)
    return rows


def _summarise(job: Job, graph: Graph, options: BetweennessOptions, found: Scores) -> None:
    job.result = {"exact": found.seed is None, "seed": found.seed, "samples": found.samples}
    if options.trips:
        job.result["no_path"] = {"pairs": found.stranded.pairs, "amount": found.stranded.amount}
        if found.stranded.warning:
            job.warn(found.stranded.warning)
    if found.samples is None:
        method = "exact"
    elif options.epsilon is None:
        method = f"estimated from {counted(found.samples, 'source')}, seed {found.seed}"
    else:
        method = (
            f"estimated from {counted(found.samples, 'sampled path')}, seed {found.seed}: with "
            f"probability {1 - options.delta:.12g} every normalised score is within {options.epsilon:g}"
        )
    job.say(f"betweenness, {method}")
    if warning := pathless_warning(arrays_of(graph), options, found.values, is_command=True):
        job.warn(warning)


def _body(job: Job) -> None:
    graph, options = _read(job)
    writer = prepared_writer(job, ["score"])
    with job.computing("betweenness") as driver:
        scores = score(arrays_of(graph), options, driver)
    with job.clock.phase("write"):
        rows = _write(job, graph, scores.values, writer)
    _summarise(job, graph, options, scores)
    job.say_done(counted(rows, "score"))


def main(argv: Sequence[str] | None = None) -> None:
    run_command(_parser(), _body, argv)


if __name__ == "__main__":
    main()
