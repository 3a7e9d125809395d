"""`python -m mpigraph.ordering IN OUT`."""

from collections.abc import Sequence

from mpigraph.cli.command import run_command
from mpigraph.cli.job import Job, counted
from mpigraph.cli.options import Parser
from mpigraph.core.csr import Array, Csr
from mpigraph.errors import InputError, file_error
from mpigraph.formats.options import WeightUse
from mpigraph.formats.results import separator_for, write_table
from mpigraph.formats.text.label_spelling import label_cells
from mpigraph.graph import Graph
from mpigraph.hierarchy.fill import eliminate
from mpigraph.ordering.chordality import find_chordless_cycle
from mpigraph.ordering.lexm import lex_m_order
from mpigraph.ordering.lexp import lex_p_order
from mpigraph.ordering.orders import checked_order, fill_edges, minimal_within, pattern_of
from mpigraph.ordering.plot import plot_patterns

_LONGEST_WITNESS = 30  # in the summary; the report has it whole


def main(argv: Sequence[str] | None = None) -> None:
    parser = Parser(
        "ordering",
        "An elimination order of the graph, taken as undirected: a label a line, first eliminated first.",
        "mpigraph ordering matrix.mtx order.txt --method minimal --fill fill.txt",
    )
    parser.add_input()
    parser.add_output()
    add = parser.add_argument
    add(
        "--method",
        choices=["lexm", "lexp", "minimal"],
        help="lexm (default): minimal fill; lexp: no fill if chordal; minimal: minimal and small",
    )
    add(
        "--order",
        metavar="FILE",
        help="find the fill of your own order; with `--method minimal`, improve that order",
    )
    add("--fill", metavar="FILE", help="write the added edges, `u v` a line")
    parser.add_plot("the matrix pattern before and after")
    run_command(parser, _run, argv)


def _run(job: Job) -> None:
    args = job.args
    has_order = args.order is not None
    if has_order and args.method not in (None, "minimal"):
        raise InputError(f"--method {args.method} makes its own order; --order goes alone or with minimal")
    method = args.method or ("given" if has_order else "lexm")
    graph = job.read_graph(WeightUse.IGNORE, heeds_direction=False)
    given = _read_order(job, graph) if has_order else None
    with job.clock.phase("compute"):
        csr = pattern_of(graph)
        elimination = eliminate(csr, _order(job, method, csr, given))
        cycle = graph.labels[find_chordless_cycle(csr)]
    fill, clique, job.edges = elimination.fill(), elimination.largest_clique(), len(csr.heads) // 2
    job.result = {
        "fill": fill,
        "chordal": not len(cycle),
        "largest_clique": clique,
        "witness": cycle.tolist(),
    }
    job.say(f"{method} order: {counted(fill, 'fill edge')}, largest clique {clique:,}")
    witness = " ".join(label_cells(cycle[:_LONGEST_WITNESS], " ")) + " ..." * (len(cycle) > _LONGEST_WITNESS)
    job.say(f"not chordal: this cycle of {len(cycle):,} has no chord: {witness}" if witness else "chordal")

    with job.clock.phase("write"):
        _write_labels(args.output, graph, vertex=elimination.order)  # first, in case the fill is too large
        if args.fill:
            with job.clock.phase("compute"):
                added = fill_edges(elimination)
            _write_labels(args.fill, graph, source=added.tails(), target=added.heads)
        if args.plot:
            plot_patterns(args.plot, elimination)
    job.say_done(f"the order of {counted(graph.num_vertices, 'vertex', 'vertices')}", serial=True)


def _read_order(job: Job, graph: Graph) -> Array:
    with job.clock.phase("read"):
        indices = job.sides(graph).vertices(job.args.order, is_unique=True)
    try:
        return checked_order(graph, indices)
    except InputError as error:
        raise file_error(job.args.order, str(error)) from None


def _order(job: Job, method: str, csr: Csr, given: Array | None) -> Array:
    if method == "minimal":
        return minimal_within(csr, given)
    if given is not None:
        return given
    with job.progress("LEX M") as progress:
        order: Array = lex_m_order(csr, progress) if method == "lexm" else lex_p_order(csr)
    return order


def _write_labels(path: str, graph: Graph, **columns: Array) -> None:
    cells = [label_cells(graph.labels[indices], separator_for(path)) for indices in columns.values()]
    write_table(path, list(columns), cells)


if __name__ == "__main__":
    main()
