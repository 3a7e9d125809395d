"""`python -m mpigraph.brandes IN OUT`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mpigraph.brandes.misreads import pathless_warning
from mpigraph.brandes.options import Options
from mpigraph.brandes.scores import Scores, score
from mpigraph.cli.command import run_command
from mpigraph.cli.job import Job, counted
from mpigraph.cli.options import Parser, length_options, natural, positive
from mpigraph.cli.ranking import best_first, plot_scores
from mpigraph.errors import InputError
from mpigraph.formats import read_labels
from mpigraph.formats.results import number_cells, separator_for, write_table
from mpigraph.formats.text.label_spelling import label_cells
from mpigraph.formats.vertex_list import listed_weights
from mpigraph.graph import Graph, arrays_of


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
    add(
        "--source-weights", metavar="FILE", help="lines `label weight`; a pair counts for its source's weight"
    )
    add("--target-weights", metavar="FILE", help="times its target's")
    add = parser.add_argument_group("estimates").add_argument
    add("--samples", type=positive, metavar="K", help="estimate from K random sources")
    add("--epsilon", type=float, metavar="E", help="estimate every normalised score to within E")
    add("--delta", type=float, metavar="P", help="the chance that --epsilon may fail (default: 0.1)")
    add("--seed", type=natural, metavar="S", help="default: drawn, and printed")
    add = parser.add_argument_group("what to write").add_argument
    add("--all-vertices", action="store_true", help="list vertices with no outgoing edge too")
    add("--top", type=positive, metavar="K", help="only the K highest, best first")
    parser.add_plot("the highest scores and the spread of all")
    parser.add_threads()
    parser.add_checkpoint()
    return parser


def _read(job: Job) -> tuple[Graph, Options]:
    args = job.args
    if args.delta is not None and args.epsilon is None:
        raise InputError("--delta goes with --epsilon")
    names = ("edges", "normalized", "endpoints", "samples", "epsilon", "delta", "seed")
    given = {name: getattr(args, name) for name in names if getattr(args, name) is not None}
    options = Options(**given, **length_options(args))
    options.check()
    graph = job.read_graph_for(options)
    with job.clock.phase("read"):
        sources, targets = (
            None if path is None else read_labels(path, graph, args.encoding, note=job.note)
            for path in (args.sources, args.targets)
        )
        supply, demand = (
            None if path is None else listed_weights(path, graph, args.encoding, job.note)
            for path in (args.source_weights, args.target_weights)
        )
    return graph, replace(
        options, sources=sources, targets=targets, source_weights=supply, target_weights=demand
    )


def _write(job: Job, graph: Graph, options: Options, found: Scores) -> None:
    args, scores = job.args, found.values
    labels = graph.edges if args.edges else graph.labels[:, np.newaxis]
    rows = np.arange(len(scores))
    if not (args.edges or args.all_vertices):
        is_listed = arrays_of(graph).csr.degrees() > 0
        if args.top:  # with --endpoints a vertex with no outgoing edge may score highest
            is_listed |= scores > 0
        rows = np.flatnonzero(is_listed)
    if args.top:
        rows = rows[best_first(scores[rows], args.top)]
    with job.clock.phase("write"):
        columns = [label_cells(column, separator_for(args.output)) for column in labels[rows].T]
        header = ["source", "target", "score"] if args.edges else ["vertex", "score"]
        write_table(args.output, header, [*columns, number_cells(scores[rows])])
        if args.plot:
            measure = "normalised betweenness" if args.normalized else "betweenness"
            plot_scores(args.plot, labels, scores, "edges" if args.edges else "vertices", measure)

    job.result = {"exact": found.seed is None, "seed": found.seed, "samples": found.samples}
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
    if warning := pathless_warning(arrays_of(graph), options, scores, is_command=True):
        job.warn(warning)
    job.say_done(counted(len(rows), "score"))


def _body(job: Job) -> None:
    graph, options = _read(job)
    with job.computing("betweenness") as driver:
        scores = score(arrays_of(graph), options, driver)
    _write(job, graph, options, scores)


def main(argv: Sequence[str] | None = None) -> None:
    run_command(_parser(), _body, argv)


if __name__ == "__main__":
    main()
