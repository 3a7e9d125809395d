"""`python -m mpigraph.brandes IN OUT`."""

import argparse
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from mpigraph.brandes.options import Options
from mpigraph.brandes.scores import Scores, score
from mpigraph.cli.command import run_command
from mpigraph.cli.job import Job, counted
from mpigraph.cli.options import Parser, natural, positive
from mpigraph.errors import InputError
from mpigraph.formats import read_labels
from mpigraph.formats.options import WeightUse
from mpigraph.formats.results import number_cells, separator_for, write_table
from mpigraph.formats.text.label_spelling import label_cells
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
    add = parser.add_argument_group("what to score").add_argument
    add("--weighted", action="store_true", help="weights are lengths")
    add("--edges", action="store_true", help="score edges, as lines `u v score`")
    add("--normalized", action="store_true", help="divide by the number of pairs")
    add("--endpoints", action="store_true", help="count a path for its two ends as well")
    add(
        "--cutoff", type=_length, metavar="D", help="only paths of at most D hops, or that length if weighted"
    )
    add("--sources", metavar="FILE", help="only paths from these vertices, a label a line")
    add("--targets", metavar="FILE", help="only paths to these vertices")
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


def _length(text: str) -> Fraction | None:
    with suppress(ValueError, ZeroDivisionError):
        if "/" not in text and float(text) == math.inf:
            return None
        if (length := Fraction(text)) >= 0:
            return length
    raise argparse.ArgumentTypeError(f"needs a number of at least 0, not {text!r}")


def _read(job: Job) -> tuple[Graph, Options]:
    args = job.args
    if args.delta is not None and args.epsilon is None:
        raise InputError("--delta goes with --epsilon")
    names = ("weighted", "edges", "normalized", "endpoints", "cutoff", "samples", "epsilon", "delta", "seed")
    options = Options(**{name: getattr(args, name) for name in names if getattr(args, name) is not None})
    options.check()
    graph = job.read_graph(WeightUse.POSITIVE if args.weighted else WeightUse.IGNORE)
    with job.clock.phase("read"):
        sources, targets = (
            None if path is None else read_labels(path, graph, args.encoding)
            for path in (args.sources, args.targets)
        )
    return graph, replace(options, sources=sources, targets=targets)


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
        # Rank what is printed, or rounding noise would decide between equal scores.
        printed = np.fromiter(map(float, number_cells(scores[rows])), float)
        rows = rows[np.argsort(-printed, kind="stable")[: args.top]]
    with job.clock.phase("write"):
        columns = [label_cells(column, separator_for(args.output)) for column in labels[rows].T]
        header = ["source", "target", "score"] if args.edges else ["vertex", "score"]
        write_table(args.output, header, [*columns, number_cells(scores[rows])])
        if args.plot:
            from mpigraph.brandes.plot import plot_scores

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
    job.say_done(counted(len(rows), "score"))


def _body(job: Job) -> None:
    task = job.team.on_root(lambda: _read(job))
    with job.computing("betweenness") as context:
        scores = score(task and (arrays_of(task[0]), task[1]), context)
    job.team.on_root(lambda: _write(job, *task, scores) if task and scores else None)


def main(argv: Sequence[str] | None = None) -> None:
    run_command(_parser(), _body, argv)


if __name__ == "__main__":
    main()
