"""Runs a job for a library call, which takes no signals."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from mpigraph.core.arguments import file_name, whole_number
from mpigraph.core.files import FilePath, check_writable
from mpigraph.engine.run import Driver
from mpigraph.errors import log_note, warn_caller
from mpigraph.parallel.checkpoint import Checkpoint
from mpigraph.parallel.progress import ProgressChoice, library_progress
from mpigraph.parallel.team import Team, team_of
from mpigraph.parallel.threads import thread_count

T = TypeVar("T")
_ALONE = Team()


def driver_alone(threads: int | None) -> Driver:
    """For one process, with no progress and no checkpoint."""
    asked = None if threads is None else whole_number("threads", threads)
    return Driver(_ALONE, partial(thread_count, asked, _ALONE, log_note))


def library_call(
    job: Callable[[Driver], T],
    title: str,
    comm: Any,
    threads: int | None,
    progress: ProgressChoice,
    checkpoint: FilePath | None = None,
    checkpoint_every: float = 60,
) -> T:
    """Collective. Rank 0 runs the job, and every rank gets its result. Then the checkpoint goes."""
    if comm is None and checkpoint is None and progress is False and checkpoint_every == 60:
        return job(driver_alone(threads))

    def on_root() -> T:
        if checkpoint is not None:
            check_writable(checkpoint)
        with library_progress(progress, title) as driver.progress:
            result = job(driver)
        if driver.checkpoint:
            driver.checkpoint.remove()
        return result

    with team_of(comm) as team:
        driver = Driver(team, thread_count(threads, team, log_note))
        if checkpoint is not None:
            driver.checkpoint = Checkpoint(
                file_name("checkpoint", checkpoint), checkpoint_every, warnings.warn
            )
        elif checkpoint_every != 60:
            warn_caller("checkpoint_every has no effect without checkpoint")
        result: T = team.broadcast(driver.lead(on_root))
        return result
