"""Runs a command and sees that it ends: with one message, the right code and no rank left hanging."""

import io
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Sequence
from contextlib import nullcontext, redirect_stdout
from types import FrameType
from typing import NoReturn

from mpigraph.cli.job import Job
from mpigraph.cli.options import Parser
from mpigraph.cli.same_job import check_same_arguments, check_same_folder, warn_of_own_streams
from mpigraph.core.host.files import discard_unfinished
from mpigraph.errors import InputError
from mpigraph.parallel.checkpoint import Checkpoint
from mpigraph.parallel.launcher import launched_rank, this_launch
from mpigraph.parallel.team import PeerError, Stopped
from mpigraph.parallel.world import World

EXIT_FAULT = 1
EXIT_BAD_INPUT = 2
EXIT_STOPPED = 75  # EX_TEMPFAIL: saved, try again
_PATIENCE = 3.0  # how long a failing rank waits for the others before it aborts them


def run_command(
    parser: Parser, body: Callable[[Job], None], argv: Sequence[str] | None, on_every_rank: bool = False
) -> None:
    """Call `body` on rank 0, while the other ranks serve its driver; or else on every rank."""
    words = sys.argv[1:] if argv is None else argv
    _exit_on_signals(parser.prog)
    try:
        world = World(works_alone="--no-mpi" in words)
    except InputError as error:
        _refuse_launch(parser, error, words)
    try:
        check_same_arguments(world, [parser.prog, *words])
        with nullcontext() if world.is_root else redirect_stdout(io.StringIO()):
            args = parser.parse_command(words)
        job = Job(args, world)
        check_same_folder(job, may_have_copies=on_every_rank)
        warn_of_own_streams(job)
        if world.is_inside_a_rank:
            job.note("started from inside an MPI program, so this process works alone")
        if job.checkpoint:
            _save_on_signals(job.checkpoint)
        world.on_root(job.check_files)
        if on_every_rank:
            body(job)
        else:
            job.driver.lead(lambda: body(job))
        if args.report:
            job.write_report()
        if job.checkpoint:
            world.on_root(job.checkpoint.remove)
        _keep_exit_code()
        world.barrier()
    except Stopped as stop:
        _keep_exit_code()
        if world.is_root:
            print(f"{parser.prog}: {stop}", file=sys.stderr, flush=True)
        world.barrier()
        sys.exit(EXIT_STOPPED)
    except InputError as error:
        _keep_exit_code()
        together = world.all_arrive(_PATIENCE)
        if world.is_root or not together:
            _complain(parser.prog, error)
        if not together:
            world.abort(EXIT_BAD_INPUT)
        world.all_arrive(_PATIENCE)
        sys.exit(EXIT_BAD_INPUT)
    except BrokenPipeError:  # as in `... - | head`
        world.abort(128 + signal.SIGPIPE)
    except PeerError:
        time.sleep(_PATIENCE)  # the rank that failed says why, and aborts us
        world.abort(EXIT_FAULT)
    except Exception as error:
        if _is_lack_of_memory(error):
            _complain(parser.prog, f"rank {world.rank} ran out of memory. {error}".strip())
        else:
            traceback.print_exc()
        world.abort(EXIT_FAULT)


def _is_lack_of_memory(error: Exception) -> bool:
    """Kernels are loaded when they are first called, so the loader may be the first to notice."""
    if isinstance(error, ImportError | OSError):
        return any(words in str(error) for words in ("failed to map segment", "Cannot allocate memory"))
    return isinstance(error, MemoryError)


def _refuse_launch(parser: Parser, error: InputError, argv: Sequence[str]) -> NoReturn:
    launch = this_launch()
    if asked := {"-h", "--help", "--version"}.intersection(argv):
        with redirect_stdout(io.StringIO()) if launched_rank() else nullcontext():
            parser.parse_args(sorted(asked))
    if launched_rank():
        time.sleep(1)  # a launcher kills the rest at the first exit, rank 0's message with them
    if not launched_rank() or not (launch and launch.size and launch.launcher != "Slurm"):
        _complain(parser.prog, error)  # rank 0 may not have noticed
    sys.exit(EXIT_BAD_INPUT)


def _keep_exit_code() -> None:
    """srun signals the other ranks at the first exit, and Python drops its handlers as it shuts down."""
    for number in (signal.SIGUSR1, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)


def _complain(command: str, cause: object) -> None:
    print(f"{command}: error: {cause}", file=sys.stderr, flush=True)


def _exit_on_signals(command: str) -> None:
    """Ctrl-C and SIGTERM end the process at once, even while the main thread is inside a kernel."""
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    signal.set_wakeup_fd(writer)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _left_to_watcher)

    def watch() -> NoReturn:
        while signal.getsignal(number := os.read(reader, 1)[0]) is not _left_to_watcher:
            pass
        discard_unfinished()
        if launched_rank() == 0:
            os.write(2, f"\n{command}: interrupted\n".encode())
        else:
            time.sleep(0.2)  # let rank 0 clean up before the launcher sees an exit
        os._exit(128 + number)

    try:
        threading.Thread(target=watch, daemon=True).start()
    except RuntimeError:  # no thread can be started, so the signals get their usual effect
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)


def _save_on_signals(checkpoint: Checkpoint) -> None:
    def ask_to_stop(number: int, frame: FrameType | None) -> None:
        checkpoint.is_asked_to_stop = True

    for number in (signal.SIGUSR1, signal.SIGTERM):
        signal.signal(number, ask_to_stop)


def _left_to_watcher(number: int, frame: FrameType | None) -> None:
    """Python runs handlers only between the main thread's kernels; the watcher hears of a signal sooner."""
