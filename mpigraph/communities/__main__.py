"""`python -m mpigraph.communities IN OUT`."""

import math
from collections.abc import Sequence

from mpigraph.cli.command import run_command
from mpigraph.cli.job import Job, counted
from mpigraph.cli.options import Parser, options_of_flags, positive
from mpigraph.cli.plots import MAIN_COLOUR, SECOND_COLOUR, figure, plain_log_ticks
from mpigraph.cli.scores import write_vertex_scores
from mpigraph.communities.division import Communities, CommunityOptions, divide
from mpigraph.graph import arrays_of

_MOST_ON_A_LINEAR_AXIS = 40


def _parser() -> Parser:
    parser = Parser(
        "communities",
        "Girvan and Newman's communities: the edge of the highest betweenness is removed again and again.\n"
        "Writes `label community` for every vertex. Communities are numbered from 0, the largest first.",
        "mpigraph communities friends.txt groups.csv --undirected --plot modularity.png",
    )
    parser.add_input()
    parser.add_output()
    add = parser.add_argument
    add(
        "--count",
        type=positive,
        metavar="K",
        help="stop at K communities (default: take the best modularity)",
    )
    add("--weighted", action="store_true", help="weights are lengths of paths; the modularity ignores them")
    add(
        "--invert",
        action="store_true",
        help="weights are strengths: lengths of 1 / weight, and modularity by weight",
    )
    add(
        "--strengths",
        action="store_true",
        help="weights are strengths: betweenness by hops, divided by the weight, and modularity by weight",
    )
    parser.add_plot("the modularity against the number of communities")
    parser.add_threads()
    parser.add_checkpoint()
    return parser


def _plot(path: str, found: Communities, count: int) -> None:
    with figure(path, 7, 4.5) as drawing:
        axes = drawing.subplots()
        axes.plot(found.counts, found.modularities, color=MAIN_COLOUR)
        axes.plot(count, found.modularity, "o", color=SECOND_COLOUR)
        axes.set(xlabel="number of communities", ylabel="modularity")
        axes.set_title(f"Modularity {found.modularity:.3f} at {counted(count, 'community', 'communities')}")
        if found.counts[-1] > _MOST_ON_A_LINEAR_AXIS * found.counts[0]:
            axes.set_xscale("log")
            plain_log_ticks(axes.xaxis)
        else:
            axes.locator_params(axis="x", integer=True)


def _body(job: Job) -> None:
    args, options = job.args, options_of_flags(CommunityOptions, job.args)
    graph = job.read_graph_for(options)
    with job.computing("communities") as driver:
        found = divide(arrays_of(graph), options, args.count, driver)
    count = int(found.membership.max(initial=-1)) + 1
    with job.clock.phase("write"):
        write_vertex_scores(job, graph, {"community": found.membership})
        if args.plot:
            _plot(args.plot, found, count)
    job.result = {
        "communities": count,
        "modularity": None if math.isnan(found.modularity) else found.modularity,
    }
    job.say(f"{counted(count, 'community', 'communities')}, with a modularity of {found.modularity:.12g}")
    job.say_done(counted(len(graph), "vertex", "vertices"))


def main(argv: Sequence[str] | None = None) -> None:
    run_command(_parser(), _body, argv)


if __name__ == "__main__":
    main()
