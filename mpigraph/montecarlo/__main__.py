"""The `montecarlo` command."""

import argparse
from collections.abc import Callable, Sequence
from functools import partial

from mpigraph.cli.command import run_command
from mpigraph.cli.job import Job, counted
from mpigraph.cli.options import Parser, natural, positive
from mpigraph.formats.endings import TABLE_ENDINGS
from mpigraph.montecarlo.estimate import PathEstimate
from mpigraph.montecarlo.experiment import Experiment
from mpigraph.montecarlo.output import plot_estimates, records, write_estimates
from mpigraph.montecarlo.rounds import opened, simulate


def main(argv: Sequence[str] | None = None) -> None:
    parser = Parser(
        "montecarlo",
        "Estimates the mean shortest path in random undirected graphs, for each size and density.",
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
        type=partial(_listed, float),
        nargs="+",
        default=[0.2],
        metavar="D",
        help="share of all pairs (default: 0.2)",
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
    parser.set_defaults(result_endings=(*TABLE_ENDINGS, ".json"))
    parser.add_threads()
    parser.add_checkpoint()
    parser.add_plot("the estimates and their intervals against density")
    run_command(parser, _run, argv)


def _listed(convert: Callable[[str], float], text: str) -> float:
    """A list takes every word up to the next flag, so it swallows an OUT that follows it."""
    try:
        float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"needs numbers with spaces between them, not {text!r}; if that is OUT, put it before the flags"
        ) from None
    return convert(text)


def _run(job: Job) -> None:
    args = job.args
    options = args.size, args.density, args.runs, args.weights, args.precision, args.samples, args.seed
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
