"""The `montecarlo` command."""

import argparse
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from mpigraph.cli.command import run_command
from mpigraph.cli.job import Job, counted
from mpigraph.cli.options import Parser, natural, options_of_flags, positive
from mpigraph.core.host.files import is_stream
from mpigraph.core.options import LengthOptions
from mpigraph.errors import InputError
from mpigraph.formats.catalog import TABLE_ENDINGS
from mpigraph.formats.source.opening import opened as opened_file
from mpigraph.graph import arrays_of
from mpigraph.montecarlo.comparison import KEEPS, compare, doubt_of_connection, doubt_of_direction
from mpigraph.montecarlo.estimate import PathEstimate
from mpigraph.montecarlo.experiment import DEFAULT_DENSITY, Experiment
from mpigraph.montecarlo.output import (
    comparison_records,
    plot_comparison,
    plot_estimates,
    records,
    write_comparison,
    write_estimates,
)
from mpigraph.montecarlo.rounds import opened, simulate

_OF_ESTIMATES = ("size", "density", "edges", "weights", "precision", "samples")
_STARTS_OF_RESULTS = (b"size", b"measure", b"[")
_DEFAULT_DENSITIES = [DEFAULT_DENSITY]


def main(argv: Sequence[str] | None = None) -> None:
    parser = Parser(
        "montecarlo",
        "Estimates the mean shortest path in random undirected graphs, for each size and density.\n"
        "With --like, compares a graph's mean distance, efficiency and clustering with chance.",
        "mpiexec -n 4 python -m mpigraph.montecarlo out.csv --size 50 --density 0.2 0.4 --runs 100000",
    )
    add = parser.add_argument
    add(
        "output",
        metavar="OUT",
        nargs="?",
        default="-",
        help="a table to read, or .csv, .tsv or .json (default: -)",
    )
    add(
        "--size",
        type=partial(_listed, partial(natural, least=2)),
        nargs="+",
        default=[50],
        metavar="N",
        help="vertices (default: 50)",
    )
    add(
        "--density",
        type=partial(_listed, _share),
        nargs="+",
        default=_DEFAULT_DENSITIES,
        metavar="D",
        help="share of all pairs (default: 0.2)",
    )
    add(
        "--edges",
        type=partial(_listed, natural),
        nargs="+",
        metavar="M",
        help="so many edges, in place of --density",
    )
    add("--runs", type=positive, default=100, metavar="R", help="graphs for each row (default: 100)")
    add(
        "--weights",
        type=float,
        nargs=2,
        default=(1, 10),
        metavar=("LO", "HI"),
        help="real numbers, uniform in this range (default: 1 10)",
    )
    add(
        "--precision",
        type=float,
        metavar="P",
        help="go on past R runs until the 95%% interval is within the share P of the mean distance",
    )
    add(
        "--samples", type=positive, metavar="K", help="search from K random sources in each run, not from all"
    )
    add("--seed", type=natural, metavar="S", help="the random seed (default: a new one, which is printed)")
    own_flags = vars(parser.parse_args([]))
    like = parser.add_argument_group("like your own graph").add_argument
    like("--like", dest="input", metavar="FILE", help="compare this graph with random ones")
    like(
        "--keep",
        choices=KEEPS,
        help="what those share with it: each vertex's degrees (the default), or the number of edges",
    )
    parser.add_lengths("its distances")
    parser.add_reading()
    defaults = vars(parser.parse_args([]))
    parser.set_defaults(result_endings=(*TABLE_ENDINGS, ".json"))
    parser.add_threads()
    parser.add_checkpoint()
    parser.add_plot("the estimates and their intervals against density; with --like, the distributions")
    flags = (
        {name: defaults[name] for name in _OF_ESTIMATES},
        {name: it for name, it in defaults.items() if name not in own_flags},
    )
    run_command(parser, partial(_run, *flags), argv)


def _share(text: str) -> float:
    above, is_fraction, below = text.partition("/")
    return float(above) / (float(below) or math.nan) if is_fraction else float(text)


def _listed(convert: Callable[[str], float], text: str) -> float:
    """A list takes every word up to the next flag, so it swallows an OUT that follows it."""
    try:
        float(text.replace("/", "", 1))
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"needs numbers with spaces between them, not {text!r}; if that is OUT, put it before the flags"
        ) from None
    return convert(text)


def _run(of_estimates: dict[str, Any], of_comparisons: dict[str, Any], job: Job) -> None:
    """The two hold the flags that only one kind of job takes, with their defaults."""
    is_comparison = job.args.input is not None
    for name, default in (of_estimates if is_comparison else of_comparisons).items():
        if (value := getattr(job.args, name)) is not default and (is_comparison or value != default):
            flag = "--undirected" if name == "directed" and not value else f"--{name.replace('_', '-')}"
            raise InputError(
                f"{flag} does not go with --like"
                if is_comparison
                else f"{flag} needs a graph: pass --like FILE"
            )
    (_compare if is_comparison else _estimate)(job)


def _compare(job: Job) -> None:
    args, options = job.args, options_of_flags(LengthOptions, job.args)
    graph, keep = arrays_of(job.read_graph_for(options)), args.keep or KEEPS[0]
    if args.directed is None and (doubt := doubt_of_direction(graph)):
        job.warn(f"{doubt}; pass --undirected, or else --directed")
    with job.computing("runs") as driver:
        found = compare(graph, options, args.runs, keep, args.seed, driver)
    if doubt := doubt_of_connection(found, options):
        job.warn(f"{doubt} (--largest-component)")
    job.result = comparison_records(found)
    with job.clock.phase("write"):
        write_comparison(args.output, job.result)
        if args.plot:
            plot_comparison(args.plot, found, keep)
    kept = f"the degrees, by {counted(found.steps, 'step')} each" if found.steps else "the number of edges"
    job.say(f"seed {found.seed}; the runs keep {kept}")
    within = " within the cutoff" * (options.cutoff is not None)
    job.say(
        f"{job.result[0]['disconnected_runs']:,} of {counted(args.runs, 'run')} are disconnected{within}; "
        f"they join {100 * found.connected.mean():.4g}% of the pairs, "
        f"and the graph {100 * found.observed_connected:.4g}%"
    )
    job.say_done(f"the comparison with {counted(args.runs, 'random graph')}")


def _keep_what_may_be_a_graph(job: Job, path: str) -> None:
    """Other commands take their graph first, where this one takes OUT."""
    if path == "-" or not Path(path).is_file() or is_stream(path):
        return
    with suppress(InputError), opened_file(path) as source:
        start = source.opening().strip()
        if b"\n" not in start or start.startswith(_STARTS_OF_RESULTS):
            return
    job.keep_aside(path, "OUT holds something else than results, and a graph goes after --like")


def _estimate(job: Job) -> None:
    args = job.args
    _keep_what_may_be_a_graph(job, args.output)
    options = {name: getattr(args, name) for name in (*_OF_ESTIMATES, "runs", "seed")}
    if args.density is _DEFAULT_DENSITIES:
        options["density"] = DEFAULT_DENSITY
    with job.computing("runs") as driver:
        experiment = opened(options, driver)
        low, high = experiment.cases[0].weights
        sampled = f", up to {counted(args.samples, 'source')} a run" if args.samples else ""
        job.say(f"seed {experiment.seed}, weights {low:g} to {high:g}{sampled}")
        estimates = simulate(experiment, driver)
    job.vertices, job.edges = max(row.size for row in estimates), max(row.edges for row in estimates)
    job.result = records(estimates)
    _write(job, experiment, estimates)


def _write(job: Job, experiment: Experiment, estimates: list[PathEstimate]) -> None:
    with job.clock.phase("write"):
        write_estimates(job.args.output, estimates)
        if job.args.plot:
            plot_estimates(job.args.plot, estimates, experiment.cases[0].weights)
    if empty := sum(row.empty_runs for row in estimates):
        job.note(f"the means leave out {counted(empty, 'run')} with no connected pair")
    job.say_done(
        f"{counted(len(estimates), 'row')} from {counted(sum(row.runs for row in estimates), 'run')}"
    )


if __name__ == "__main__":
    main()
