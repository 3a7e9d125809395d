"""`python -m mpigraph.closeness IN OUT`."""

from collections.abc import Sequence

import numpy as np

from mpigraph.cli.command import run_command
from mpigraph.cli.job import Job, counted
from mpigraph.cli.options import Parser, length_options, positive
from mpigraph.cli.ranking import best_first, plot_scores
from mpigraph.closeness.efficiency import local_efficiencies
from mpigraph.closeness.stats import MEASURES, DistanceStats, Options, measure, open_checkpoint
from mpigraph.core.csr import Array
from mpigraph.formats.results import number_cells, separator_for, write_table
from mpigraph.formats.text.label_spelling import label_cells
from mpigraph.graph import Graph, arrays_of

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
    add = parser.add_lengths("what to measure").add_argument
    add("--outgoing", action="store_true", help="distances from each vertex, not to it")
    add = parser.add_argument_group("what to write").add_argument
    add(
        "--measure",
        nargs="+",
        action="extend",
        choices=(*MEASURES, _LOCAL),
        metavar="NAME",
        help=f"a column for each of {', '.join(MEASURES)}, {_LOCAL} (default: closeness)",
    )
    add("--top", type=positive, metavar="K", help="only the K highest by the first measure, highest first")
    parser.add_plot("the highest values of the first measure, and the spread of all")
    parser.add_threads()
    parser.add_checkpoint()
    return parser


def _write(job: Job, graph: Graph, columns: dict[str, Array]) -> int:
    args, first = job.args, next(iter(columns))
    rows = best_first(columns[first], args.top) if args.top else np.arange(graph.num_vertices)
    labels = label_cells(graph.labels[rows], separator_for(args.output))
    write_table(
        args.output, ["vertex", *columns], [labels, *(number_cells(it[rows]) for it in columns.values())]
    )
    if args.plot:
        plot_scores(args.plot, graph.labels[:, np.newaxis], columns[first], "vertices", first)
    return len(rows)


def _summarise(job: Job, graph: Graph, stats: DistanceStats) -> None:
    pairs = int(stats.reach.sum()) // (1 if graph.directed else 2)
    job.result |= {
        "pairs": pairs,
        "mean_distance": stats.mean_distance if pairs else None,
        "diameter": stats.diameter,
        "efficiency": stats.efficiency,
    }
    figures = f": mean distance {stats.mean_distance:.12g}, diameter {stats.diameter:.12g}" * bool(pairs)
    job.say(
        f"{counted(pairs, 'connected pair')}{' within the cutoff' * (job.args.cutoff is not None)}{figures}"
    )
    job.say(f"global efficiency {stats.efficiency:.12g}")


def _body(job: Job) -> None:
    options = Options(outgoing=job.args.outgoing, **length_options(job.args))
    graph, names = job.read_graph_for(options), job.args.measure or ["closeness"]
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
    with job.clock.phase("write"):
        rows = _write(job, graph, {name: found[name] for name in names})
    job.say_done(counted(rows, "vertex", "vertices"))


def main(argv: Sequence[str] | None = None) -> None:
    run_command(_parser(), _body, argv)


if __name__ == "__main__":
    main()
