"""`mpigraph paths IN all|shortest|longest SOURCE TARGET`."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np

from mpigraph.cli.command import run_command
from mpigraph.cli.job import Job, counted
from mpigraph.cli.options import Parser, add_invert, natural, positive, typed_label
from mpigraph.cli.streets import add_no_through, read_for_paths
from mpigraph.core.host.files import whole_file
from mpigraph.core.weights import weight_text
from mpigraph.errors import InputError
from mpigraph.formats.text.label_spelling import label_cells
from mpigraph.graph import arrays_of
from mpigraph.paths.longest import TIME_LIMIT, deadline_after
from mpigraph.paths.queries import Query, WeightedPath


def _all(job: Job, query: Query) -> None:
    caps = job.args.limit, job.args.max_edges, job.args.cutoff
    if job.args.count:
        sys.set_int_max_str_digits(0)
        with job.progress("paths") as progress:
            count = query.count(*caps, progress)
        _print([f"{count}\n"])
    else:
        count = _print(_line(query, *path) for path in query.paths(*caps))
    job.result = {"count": count}
    reached = ", which is the limit" * (count == job.args.limit)
    within = " within the caps" * (caps[1:] != (None, None))
    job.say(f"{counted(count, 'path') if count else 'no path'} {_ends(job)}{within}{reached}")


def _shortest(job: Job, query: Query) -> None:
    args = job.args
    paths: Iterator[WeightedPath]
    if args.k or args.ties:
        paths = query.k_shortest(args.k) if args.k else islice(query.all_shortest(), args.limit)
    else:
        paths = filter(None, [query.shortest()])
    first = next(paths, None)
    count = 0 if first is None else _print(_line(query, *path) for path in chain([first], paths))
    job.result = {"total": first and _number(query, first.total)}
    if first is None:
        job.say(f"no path {_ends(job)}")
    else:
        job.say(f"shortest path {_ends(job)}: {_size(query, *first)}")
    if args.k or args.ties:
        job.result["count"] = count
        which = " of that total" + ", which is the limit" * (count == args.limit) if args.ties else " in all"
        job.say(counted(count, "path") + which + ", as there are no more" * (count < (args.k or 0)))


def _longest(job: Job, query: Query) -> None:
    args = job.args
    deadline = deadline_after(TIME_LIMIT if args.time_limit is None else args.time_limit)
    found = query.longest(deadline, bool(args.ties), args.limit, None)
    if found is None:
        job.result = {"total": None, "proven": True, "upper_bound": None, "count": 0}
        job.say(f"no path {_ends(job)}")
        return
    total, bound = (_number(query, units) for units in (found.total, found.upper_bound))
    job.result = {"total": total, "proven": found.proven, "upper_bound": bound, "count": 1 + len(found.ties)}
    verdict = "proven"
    if not found.proven:
        verdict = f"not proven: the upper bound is {weight_text(found.upper_bound, query.csr.decimals)}"
        _print([f"# {verdict}\n"])
    _print(_line(query, vertices, found.total) for vertices in (found.vertices, *found.ties))
    job.say(f"longest path {_ends(job)}: {_size(query, found.vertices, found.total)}, {verdict}")
    if args.ties:
        job.result["all_ties"] = found.all_ties
        job.say(f"{counted(1 + len(found.ties), 'path')} of that total")
        if not found.all_ties:
            _print(["# a limit was reached: there may be more paths of this total\n"])


_MODES: dict[str, tuple[Callable[[Job, Query], None], tuple[str, ...]]] = {
    "all": (_all, ("limit", "max_edges", "cutoff", "count")),
    "shortest": (_shortest, ("k", "ties", "limit", "invert")),
    "longest": (_longest, ("time_limit", "ties", "limit")),
}


def search(job: Job) -> None:
    args = job.args
    answer, flags = _MODES[args.mode]
    for _, others in _MODES.values():
        if strays := [flag for flag in others if flag not in flags and _is_given(vars(args)[flag])]:
            raise InputError(f"--{strays[0].replace('_', '-')} does not go with `{args.mode}`")
    if args.mode != "all" and args.limit and not args.ties:
        raise InputError("--limit goes with `all`, or with --ties" + "; see --k" * (args.mode == "shortest"))
    if args.k and args.ties:
        raise InputError(
            "--k gives the K shortest paths, and --ties all of the least total: pass one of them"
        )
    deadline_after(args.time_limit)  # a bad one is refused before the file is read
    graph, metric, zones = read_for_paths(job)
    source, target = (typed_label(graph.labels, it) for it in (args.source, args.target))
    query = Query(arrays_of(graph), source, target, metric, zones, in_units=True)
    query.labels = np.array(list(label_cells(graph.labels, " ")), object)  # paths then come ready to print
    with job.clock.phase("compute"):
        answer(job, query)


def _is_given(value: Any) -> bool:
    return value is not None and value is not False


def _print(lines: Iterable[str]) -> int:
    count = 0
    with whole_file("-") as out:
        write, watched = out.write, out.isatty()
        for line in lines:
            write(line.encode())
            count += 1
            if watched:
                out.flush()
    return count


def _line(query: Query, vertices: Sequence[str], total: Any) -> str:
    return f"{' '.join(vertices)}\t{weight_text(total, query.csr.decimals)}\n"


def _size(query: Query, vertices: Sequence[str], total: Any) -> str:
    return f"{counted(len(vertices) - 1, 'edge')}, total {weight_text(total, query.csr.decimals)}"


def _number(query: Query, units: Any) -> Any:
    return units / 10**query.csr.decimals if query.csr.decimals else units


def _ends(job: Job) -> str:
    return f"from {job.args.source} to {job.args.target}"


def main(argv: Sequence[str] | None = None) -> None:
    parser = Parser(
        "paths",
        "Simple paths between two vertices. Each is printed as its vertices, a tab and its total weight.",
        "mpigraph paths roads.csv longest Oslo Bergen --undirected --time-limit 60",
    )
    parser.add_input()
    parser.add_argument("mode", choices=_MODES, metavar="all|shortest|longest", help="which paths")
    parser.add_argument("source", metavar="SOURCE", help="the first vertex")
    parser.add_argument("target", metavar="TARGET", help="the last vertex")
    parser.add_argument("--unweighted", action="store_true", help="every edge weighs 1")
    add_no_through(parser)
    parser.add_argument(
        "--ties",
        action="store_const",
        const=True,
        help="with `shortest` or `longest`, every path of the best total",
    )
    parser.add_argument(
        "--limit", type=positive, metavar="K", help="with `all` or --ties, stop after K paths"
    )
    every = parser.add_argument_group("all")
    every.add_argument("--max-edges", type=natural, metavar="K", help="only paths of at most K edges")
    every.add_argument("--cutoff", metavar="D", help="only paths with a total of at most D")
    every.add_argument("--count", action="store_const", const=True, help="print only their number")
    shortest = parser.add_argument_group("shortest")
    shortest.add_argument("--k", type=positive, metavar="K", help="the K shortest paths, in order")
    add_invert(shortest)
    longest = parser.add_argument_group("longest")
    longest.add_argument(
        "--time-limit",
        type=float,
        metavar="S",
        help=f"after S seconds, give the best so far (default: {TIME_LIMIT:g}; inf for none)",
    )
    run_command(parser, search, argv)


if __name__ == "__main__":
    main()
