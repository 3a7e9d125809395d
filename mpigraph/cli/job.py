"""One run of a command: its team, files, messages and report."""

import argparse
import filecmp
import itertools
import json
import os
import re
import resource
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mpigraph.cli.options import read_options
from mpigraph.cli.plots import check_plot
from mpigraph.core.host.files import check_writable, file_and_column, is_stream, packed_file
from mpigraph.core.options import HOPS_NOTE, STREETS_IN_HOPS, LengthOptions
from mpigraph.errors import Guess, InputError, brief, file_error
from mpigraph.formats import load, zones_note
from mpigraph.formats.catalog import TABLE_ENDINGS, check_ending
from mpigraph.formats.options import WeightUse
from mpigraph.graph import Graph, arrays_of
from mpigraph.parallel.checkpoint import Checkpoint
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.launcher import this_launch
from mpigraph.parallel.progress import Clock, ProgressMeter
from mpigraph.parallel.team import Team
from mpigraph.parallel.threads import thread_count

if TYPE_CHECKING:
    from mpigraph.formats.side_files import SideFiles

# The arguments, of any command, that name files.
_READS = (
    *("input", "order", "sources", "targets", "pairs", "trips", "no_through"),
    *("source_weights", "target_weights", "vertex_weights"),
)
_WRITES = ("output", "report", "plot", "fill", "checkpoint")

# It gives up before Python has started, so only a job that is still alive can be told.
_HYDRA_INPUT = (
    "MPICH's mpiexec kills a job that gets more than 64 kB on standard input; "
    "name a file instead, or a pipe made with mkfifo"
)


class Job:
    """For the report, a command sets `result` on rank 0; `read_graph` sets `vertices` and `edges`."""

    def __init__(self, args: argparse.Namespace, team: Team) -> None:
        self.args = args
        self.team = team
        self.threads = thread_count(args.threads, team, _warn) if "threads" in args else 1
        self.clock = Clock()
        self.vertices = 0
        self.edges = 0
        self.features: Any = None  # of an input that is a file of lines
        self.point_layers: dict[str, Any] = {}  # see cli/points.py
        self.result: Any = {}
        self.plans: list[dict[str, Any]] = []  # that ran, in brief
        self.checkpoint: Checkpoint | None = None
        every = getattr(args, "checkpoint_every", None)
        if getattr(args, "checkpoint", None):
            self.checkpoint = Checkpoint(args.checkpoint, 60 if every is None else every, _warn)
        elif every is not None:
            raise InputError("--checkpoint-every goes with --checkpoint")
        self.driver = Driver(
            team, self.threads, None, self.checkpoint, self.clock, self.note, self._keep_plan
        )

    @property
    def threads_used(self) -> int:
        return self.driver.fewest_threads or self.threads

    @property
    def workers(self) -> str:
        """Such as `4 ranks x 1 thread`, for a summary."""
        return f"{counted(self.team.size, 'rank')} x {counted(self.threads_used, 'thread')}"

    def say(self, line: str) -> None:
        """A line of the summary, on standard error, from rank 0 alone."""
        if self.team.is_root and not self.args.quiet:
            print(line, file=sys.stderr, flush=True)

    def note(self, line: str) -> None:
        self.say(f"note: {brief(line)}")

    def tell(self, remark: str) -> None:
        """A `Guess` as a warning, and a plain fact as a note."""
        (self.warn if isinstance(remark, Guess) else self.note)(remark)

    def warn(self, line: str) -> None:
        """As `note`, but also under --quiet."""
        if self.team.is_root:
            _warn(line)

    @contextmanager
    def progress(self, title: str) -> Iterator[ProgressMeter | None]:
        if self.args.quiet or not self.team.is_root:
            yield None
            return
        meter = ProgressMeter(title)
        try:
            yield meter
        finally:
            meter.close()

    @contextmanager
    def computing(self, title: str) -> Iterator[Driver]:
        """The compute phase of a job on the work queue."""
        with self.clock.phase("compute"), self.progress(title) as self.driver.progress:
            yield self.driver

    def say_done(self, what: str, serial: bool = False) -> None:
        """The last line of a summary."""
        where = "standard output" if self.args.output == "-" else self.args.output
        workers = "" if serial else f" on {self.workers}"
        self.say(f"wrote {what} to {where}; computed in {self.clock.seconds['compute']:.2f} s{workers}")

    def read_graph(self, weights: WeightUse, heeds_direction: bool = True) -> Graph:
        """Read IN and say what was understood. Not collective: call it on rank 0."""
        with self.clock.phase("read"):
            loaded = load(self.args.input, read_options(self.args), weights)
        self.vertices, self.edges = loaded.graph.num_vertices, loaded.graph.num_edges
        self.say(loaded.summary)
        self.features, self._has_unused_weights = loaded.features, loaded.has_unused_weights
        for note in loaded.notes:
            self.note(note)
        zones = arrays_of(loaded.graph).extras.zones
        if zones is not None and len(zones) and getattr(self.args, "no_through", None) is None:
            cure = "; --no-through zones bars them" * ("no_through" in self.args)
            self.note(zones_note(loaded.graph) + cure)
        for warning in loaded.warnings:
            if heeds_direction or "--undirected" not in warning:
                self.warn(warning)
        if weights is WeightUse.IGNORE and "weighted" in self.args and self.args.above is None:
            if self.args.duplicates == "count":
                self.warn("--duplicates count has no effect without --weighted or --invert")
            elif str(self.args.weight_column).lower() != "none":
                cause = "--weight-column has no effect without --weighted (lengths) or --invert (strengths)"
                self.warn(f"{cause}; --above 0 would leave out the rows that weigh 0")
        return loaded.graph

    def read_graph_for(self, options: LengthOptions) -> Graph:
        if not options.uses_weights:
            graph = self.read_graph(WeightUse.IGNORE)
            if arrays_of(graph).has_streets and self._has_unused_weights:
                self.warn(f"{STREETS_IN_HOPS}; pass --weighted for lengths")
            elif options.limits_distance and self._has_unused_weights:
                self.note(f"{HOPS_NOTE}; pass --weighted for lengths")
            return graph
        graph = self.read_graph(
            WeightUse.NOT_NEGATIVE if options.allow_zero or options.takes_strengths else WeightUse.POSITIVE
        )
        if options.takes_strengths and (caveat := arrays_of(graph).extras.caveat_for_strengths):
            self.warn(caveat)
        return graph

    def sides(self, graph: Graph) -> "SideFiles":
        """The reader of the files that go with the graph."""
        from mpigraph.formats.side_files import SideFiles

        return SideFiles(arrays_of(graph), read_options(self.args), self.tell, self.point_layers)

    def file_names(self) -> list[str]:
        return self._files(_READS + _WRITES)

    def check_files(self) -> None:
        """Refuse, before any work, an output that cannot be written or would destroy another file."""
        if "" in self.file_names():
            raise InputError("a file name is empty")
        self._taken = {Path(file_and_column(path)[0]).resolve() for path in self._files(_READS)}
        if any(getattr(self.args, name, None) == "-" for name in _WRITES):
            check_writable("-")
        for path in self._files(_WRITES):
            self.check_output(path)
        if getattr(self.args, "plot", None):
            check_plot(self.args.plot)
        for path in self._files(("fill",) if "to" in self.args else ("output", "fill")):
            check_ending(path, getattr(self.args, "result_endings", TABLE_ENDINGS))
        for path in self._files(("report",)):
            check_ending(path, (".json",))
        launch = this_launch()
        is_piped = any(getattr(self.args, name, None) in ("-", "/dev/stdin") for name in _READS)
        if is_piped and launch and launch.launcher == "Hydra":
            _warn(_HYDRA_INPUT)
        if _are_of_one_series(*(getattr(self.args, name, None) or "-" for name in ("input", "output"))):
            self.keep_aside(self.args.output, "OUT is named like IN, as if a pattern had matched two graphs")

    def check_output(self, path: str) -> None:
        check_writable(path)
        if Path(path).resolve() in self._taken and not is_stream(path):
            raise file_error(path, "this job uses the file twice; writing it would destroy the other use")
        self._taken.add(Path(path).resolve())

    def keep_aside(self, path: str, doubt: str) -> None:
        """Copy an output that may be a graph. A refusal would break scripts that mean to replace it."""
        if not (Path(path).is_file() and Path(path).stat().st_size) or is_stream(path):
            return
        names = (f"{path}.before{number or ''}" for number in itertools.count())
        try:
            copy = next(name for name in names if not os.path.lexists(name) or _is_copy(name, path))
            if not os.path.lexists(copy):
                shutil.copyfile(path, copy)
        except OSError as error:
            raise file_error(path, f"{doubt}, and it cannot be kept: {error.strerror}") from None
        self.warn(f"{doubt}; what it held is kept as {copy}")

    def write_report(self) -> None:
        """Collective."""
        report = {
            "vertices": self.vertices,
            "edges": self.edges,
            "ranks": self.team.size,
            "threads": self.threads_used,
            "seconds": self.clock.seconds,
            "peak_rss_mb": self.team.allgather(peak_rss_mb()),
            "plans": self.plans,
            "result": self.result,
        }

        def write() -> None:
            with packed_file(self.args.report) as file:
                file.write(json.dumps(report, indent=2).encode() + b"\n")

        self.team.on_root(write)

    def _keep_plan(self, plan: Any) -> None:
        self.plans.append(plan.summary())

    def _files(self, names: tuple[str, ...]) -> list[str]:
        return [path for name in names if (path := getattr(self.args, name, None)) not in (None, "-")]


def _are_of_one_series(one: str, other: str) -> bool:
    """Whether the two paths differ in their numbers alone, as those of two subjects do."""
    return one != other and re.split(r"\d+", one) == re.split(r"\d+", other)


def _is_copy(name: str, path: str) -> bool:
    """A link is none: it would change with the file."""
    return Path(name).is_file() and not Path(name).samefile(path) and filecmp.cmp(name, path, shallow=False)


def _warn(line: str) -> None:
    print(f"warning: {brief(line)}", file=sys.stderr, flush=True)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def peak_rss_mb() -> float:
    # Linux's getrusage would include what the parent held when it started this process.
    with suppress(OSError, IndexError):
        return round(int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024, 1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return round(peak / (2**20 if sys.platform == "darwin" else 2**10), 1)
