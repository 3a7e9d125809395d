"""`mpigraph info IN`."""

from collections.abc import Sequence

from mpigraph.cli.command import run_command
from mpigraph.cli.job import Job
from mpigraph.cli.options import Parser, options_of_flags
from mpigraph.core.host.files import whole_file
from mpigraph.core.options import HOPS_NOTE, LengthOptions
from mpigraph.errors import InputError
from mpigraph.formats.options import WeightUse
from mpigraph.formats.text.graph_lines import edge_rows
from mpigraph.graph import arrays_of
from mpigraph.info.bounds import diameter_of
from mpigraph.info.description import (
    SMALL,
    check_matrix_size,
    diameter_line,
    fact_lines,
    facts_of,
    matrix_lines,
)


def describe(job: Job) -> None:
    args, options = job.args, options_of_flags(LengthOptions, job.args)
    if not args.diameter and (options.uses_weights or options.cutoff is not None):
        raise InputError("--weighted, --invert, --allow-zero and --cutoff go with --diameter")
    graph = job.read_graph_for(options) if options.uses_weights else job.read_graph(WeightUse.KEEP)
    if args.matrix:
        check_matrix_size(graph)
    if options.limits_distance and graph.weighted and not options.uses_weights:
        job.note(f"{HOPS_NOTE}; pass --weighted for lengths")
    with job.computing("diameter") as driver:
        job.result = facts_of(graph)
        lines = fact_lines(graph, job.result)
        if args.diameter:
            job.result["diameter"] = diameter_of(arrays_of(graph), options, driver)
            lines.append(diameter_line(job.result["diameter"], options))
    with job.clock.phase("write"), whole_file("-") as out:
        out.write("".join(f"{line}\n" for line in lines).encode())
        if args.edges or (not args.matrix and 0 < graph.num_edges <= SMALL):
            out.write(b"\n")
            out.writelines(edge_rows(arrays_of(graph)))
        if args.matrix:
            out.write("".join(f"\n{line}" for line in [*matrix_lines(graph), ""]).encode())


def main(argv: Sequence[str] | None = None) -> None:
    parser = Parser(
        "info", "Describe a graph: size, degrees, components and weights.", "mpigraph info roads.csv --matrix"
    )
    parser.add_input()
    parser.add_argument("--edges", action="store_true", help=f"list the edges (default: if at most {SMALL})")
    parser.add_argument("--matrix", action="store_true", help="show the weight matrix, with inf for no edge")
    add = parser.add_lengths("the diameter").add_argument
    add("--diameter", action="store_true", help="find the largest distance between two connected vertices")
    parser.add_threads()
    run_command(parser, describe, argv)


if __name__ == "__main__":
    main()
