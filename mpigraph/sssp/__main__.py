"""The `sssp` command."""

import argparse
import sys
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from mpigraph.cli.command import run_command
from mpigraph.cli.job import Job, counted
from mpigraph.cli.options import Parser, add_invert, typed_label
from mpigraph.cli.streets import add_no_through
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.weights import real_weights, weight_text
from mpigraph.formats.results import separator_for, write_table
from mpigraph.formats.text.label_spelling import label_cells
from mpigraph.parallel.exchange import Exchange
from mpigraph.parallel.team import Team
from mpigraph.sssp.blocks import Block
from mpigraph.sssp.loading import load_block
from mpigraph.sssp.plot import plot_distances
from mpigraph.sssp.solve import METHODS, ROUNDED, Solution, in_graph_order, in_unit, solve
from mpigraph.sssp.tree import end_points
from mpigraph.sssp.verify import verify_solution

_PIECE = 1 << 16


class _LastSource(argparse.Action):
    """The last one counts, as in every release. The earlier ones are kept for a warning."""

    def __call__(self, _: Any, args: argparse.Namespace, value: Any, option: str | None = None) -> None:
        args.has_several_sources = args.has_several_sources or args.source not in (None, value)
        args.source = value


def main(argv: Sequence[str] | None = None) -> None:
    parser = Parser(
        "sssp",
        "Writes each vertex's distance from one source, or `inf` where there is no path.",
        "mpiexec -n 4 python -m mpigraph.sssp roads.gr out.txt --source 1 --parents",
    )
    parser.add_input()
    parser.add_output()
    parser.add_argument(
        "--source",
        action=_LastSource,
        metavar="V",
        help="the vertex to start from (default: the one that the file names, else the first label)",
    )
    parser.add_argument("--target", metavar="V", help="write only a shortest path to V, and stop early")
    parser.add_argument("--parents", action="store_true", help="add each vertex's predecessor on its path")
    parser.add_argument("--unweighted", action="store_true", help="count edges, whatever their weights")
    add_invert(parser)
    add_no_through(parser)
    parser.add_argument(
        "--method",
        choices=METHODS,
        default="auto",
        help="default: auto, which is delta, or bellman-ford if a weight is negative",
    )
    parser.add_argument("--verify", action="store_true", help="check the result, in linear time")
    parser.add_plot("the distribution of distances")
    parser.set_defaults(has_several_sources=False)
    run_command(parser, _run, argv, on_every_rank=True)


def _run(job: Job) -> None:
    if job.args.has_several_sources:
        job.warn(
            f"only the last --source, {job.args.source}, counts. For several, see `mpigraph distances`: "
            "--sources gives the distances from each, and --targets FILE --nearest 1 those to the nearest"
        )
    block, graph, unit = load_block(job)
    if block and len(block.bounds) > job.team.size:
        _search(job, job.team, block, graph, unit)
    else:
        job.team.on_root(lambda: _search(job, Team(), block, graph, unit) if block else None)


def _search(job: Job, team: Team, block: Block, graph: GraphArrays | None, unit: Fraction | None) -> None:
    def names() -> GraphArrays:
        assert graph is not None  # asked on rank 0 alone
        return graph

    def labels_of(vertices: list[int]) -> list[Hashable]:
        return team.from_root(lambda: names().labels[vertices].tolist())

    source, target = team.from_root(lambda: _choose_ends(job, names()))
    exchange = Exchange(team)
    with job.clock.phase("compute"), job.progress("vertices settled") as progress:
        solution = solve(block, exchange, source, target, job.args.method, labels_of, progress)
        if job.args.verify:
            verify_solution(block, team, solution)
        if team.is_root:
            solution = in_unit(in_graph_order(solution, block.numbering), unit)
    job.result = {
        "method": solution.method,
        "reached": int(np.count_nonzero(solution.reached)),
        "rounded": solution.rounded,
        "rounds": exchange.rounds,
        "bytes_sent": int(sum(team.allgather(exchange.bytes_sent))),
        "graph_bytes": [int(size) for size in team.allgather(block.nbytes)]
        + [0] * (job.team.size - team.size),
    }
    with job.clock.phase("write"):
        team.on_root(lambda: _write(job, names().labels, solution, target))
    team.on_root(lambda: _summarise(job, team.size, names().labels, solution, target))


def _choose_ends(job: Job, graph: GraphArrays) -> tuple[int, int]:
    source, target = (
        None if text is None else typed_label(graph.labels, text)
        for text in (job.args.source, job.args.target)
    )
    ends = end_points(graph, source, target)
    if source is None and graph.root is None:
        job.warn(f"no --source, and the file names no root: starting from {graph.labels[0]}, the first label")
    return ends


def _write(job: Job, labels: Array, solution: Solution, target: int) -> None:
    rows: Array | slice = slice(None) if target < 0 else np.array(solution.path_to(target) or [target])
    separator = separator_for(job.args.output)
    columns = {
        "vertex": label_cells(labels[rows], separator),
        "distance": _distance_cells(solution.distances[rows], solution.reached[rows], solution.decimals),
    }
    if job.args.parents:
        parents, none = solution.parents[rows], "-" if separator == " " else ""
        cells = zip(label_cells(labels[parents], separator), (parents >= 0).tobytes(), strict=True)
        columns["parent"] = (cell if has_parent else none for cell, has_parent in cells)
    write_table(job.args.output, list(columns), list(columns.values()))


def _distance_cells(distances: Array, reached: Array, decimals: int) -> Iterator[str]:
    whole = distances.dtype.kind == "i" and not decimals
    for start in range(0, len(distances), _PIECE):
        values = distances[start : start + _PIECE].tolist()
        cells = list(map(str, values)) if whole else [weight_text(value, decimals) for value in values]
        for place in np.flatnonzero(~reached[start : start + _PIECE]).tolist():
            cells[place] = "inf"
        yield from cells


def _summarise(job: Job, ranks: int, labels: Array, solution: Solution, target: int) -> None:
    source, result = labels.item(solution.source), job.result
    result["source"] = source
    if solution.rounded:
        print(f"warning: {ROUNDED}", file=sys.stderr)  # even with --quiet
    reach = f"{result['reached']:,} of {counted(len(labels), 'vertex', 'vertices')}"
    if target < 0:
        farthest = solution.distances.max(where=solution.reached, initial=0).item()
        job.say(f"from {source}: {reach} reached, the farthest at {weight_text(farthest, solution.decimals)}")
    elif solution.reached[target]:
        length = weight_text(solution.distances.item(target), solution.decimals)
        arcs = counted(len(solution.path_to(target)) - 1, "arc")
        job.say(f"from {source} to {labels[target]}: length {length}, {arcs}")
    else:
        job.say(f"no path from {source} to {labels[target]}")
    team = counted(ranks, "rank") + f", as {job.team.size} would be slower" * (ranks < job.team.size)
    how = f"{solution.method} on {team}: {job.clock.seconds['compute']:.3f} s"
    traffic = f", {counted(result['rounds'], 'round')}, {counted(result['bytes_sent'], 'byte')} sent"
    job.say(how + traffic * (ranks > 1) + ", verified" * job.args.verify)
    if job.args.plot:
        extent = "reached" if solution.horizon is None else f"no farther than {labels[target]}"
        distances = real_weights(solution.distances[solution.reached], solution.decimals)
        plot_distances(job.args.plot, distances, f"Distances from {source}: {reach} {extent}")


if __name__ == "__main__":
    main()
