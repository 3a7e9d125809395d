"""`mpigraph convert IN OUT`."""

from collections.abc import Sequence

from mpigraph.cli.command import run_command
from mpigraph.cli.graph_output import add_graph_output, check_graph_output, write_graph
from mpigraph.cli.job import Job
from mpigraph.cli.options import Parser, typed_label
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.formats.options import WeightUse
from mpigraph.graph import arrays_of, graph_of


def convert(job: Job) -> None:
    args = job.args
    check_graph_output(job, args.mapping)
    graph = job.read_graph(WeightUse.KEEP)
    if args.root is not None:
        root = graph.index(typed_label(graph.labels, args.root))
        graph = graph_of(GraphArrays(graph.labels, arrays_of(graph).csr, graph.directed, root))
    write_graph(job, graph, args.mapping)


def main(argv: Sequence[str] | None = None) -> None:
    parser = Parser(
        "convert",
        "Write a graph in another format, and say what that format cannot keep.",
        "mpigraph convert roads.csv roads.mpg\n  mpigraph convert snap.txt in.txt --to counted --undirected",
    )
    parser.add_input()
    add_graph_output(parser)
    parser.add_argument(
        "--root", metavar="V", help="the source for shortest paths, for counted and mpg (default: that of IN)"
    )
    parser.add_argument(
        "--mapping",
        metavar="FILE",
        help="write each vertex's number and label (default: OUT.labels, if they are renumbered)",
    )
    run_command(parser, convert, argv)


if __name__ == "__main__":
    main()
