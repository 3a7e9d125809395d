"""`python -m mpigraph.closeness IN OUT`."""

from collections.abc import Sequence

import numpy as np

from mpigraph.cli.command import run_command
from mpigraph.cli.job import Job, counted
from mpigraph.cli.options import Parser, length_options, positive
from mpigraph.cli.ranking import best_first, plot_scores
from mpigraph.closeness.stats import MEASURES, DistanceStats, Options, measure
from mpigraph.formats.results import number_cells, separator_for, write_table
from mpigraph.formats.text.label_spelling import label_cells
from mpigraph.graph import Graph, arrays_of


def _parser() -> Parser:
    parser = Parser(
        "closeness",
        "Closeness centrality, and other measures of how far a vertex is from the rest.\n"
        "Writes `label closeness` for every vertex.",
        "mpigraph closeness streets.csv out.csv --undirected --weighted --measure closeness harmonic",
    )
    parser.add_input()
    parser.add_output()
    add = parser.add_lengths("what to measure").add_argument
    add("--outgoing", action="store_true", help="distances from each vertex, not to it")
    add = parser.add_argument_group("what to write").add_argument
    add(
        "--measure",
        nargs="+",
        action="extend",
        choices=MEASURES,
        metavar="NAME",
        help=f"a column for each of {', '.join(MEASURES)} (default: closeness)",
    )
    add("--top", type=positive, metavar="K", help="only the K highest by the first measure, highest first")
    parser.add_plot("the highest values of the first measure, and the spread of all")
    parser.add_threads()
    parser.add_checkpoint()
    return parser


def _write(job: Job, graph: Graph, stats: DistanceStats) -> None:
    args = job.args
    columns = {name: getattr(stats, name) for name in args.measure or ["closeness"]}
    first = next(iter(columns))
    rows = best_first(columns[first], args.top) if args.top else np.arange(graph.num_vertices)
    with job.clock.phase("write"):
        labels = label_cells(graph.labels[rows], separator_for(args.output))
        write_table(
            args.output, ["vertex", *columns], [labels, *(number_cells(it[rows]) for it in columns.values())]
        )
        if args.plot:
            plot_scores(args.plot, graph.labels[:, np.newaxis], columns[first], "vertices", first)
    pairs = int(stats.reach.sum()) // (1 if graph.directed else 2)
    job.result = {
        "pairs": pairs,
        "mean_distance": stats.mean_distance if pairs else None,
        "diameter": stats.diameter,
    }
    figures = f": mean distance {stats.mean_distance:.12g}, diameter {stats.diameter:.12g}" * bool(pairs)
    job.say(f"{counted(pairs, 'connected pair')}{' within the cutoff' * (args.cutoff is not None)}{figures}")
    job.say_done(counted(len(rows), "vertex", "vertices"))


def _body(job: Job) -> None:
    options = Options(outgoing=job.args.outgoing, **length_options(job.args))
    graph = job.read_graph_for(options)
    with job.computing("closeness") as driver:
        stats = measure(arrays_of(graph), options, driver)
    _write(job, graph, stats)


def main(argv: Sequence[str] | None = None) -> None:
    run_command(_parser(), _body, argv)


if __name__ == "__main__":
    main()
