"""Runs a job for a library call, which takes no signals."""

import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

import numpy as np

from mpigraph.core.arguments import checked_flags, file_name, whole_number
from mpigraph.core.files import FilePath, check_writable
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.metric import HOPS_NOTE, STREETS_IN_HOPS, LengthOptions
from mpigraph.engine.run import Driver
from mpigraph.errors import log_note, log_once, warn_caller, with_keywords
from mpigraph.graph import Graph, arrays_of
from mpigraph.parallel.checkpoint import Checkpoint
from mpigraph.parallel.progress import ProgressChoice, library_progress
from mpigraph.parallel.team import Team, team_of
from mpigraph.parallel.threads import thread_count

T = TypeVar("T")
_ALONE = Team()
_NO_GRAPH = -1


def checked_lengths(graph: Any, weighted: Any, invert: Any, allow_zero: Any, cutoff: Any) -> LengthOptions:
    """From the keywords of a library call."""
    flags = checked_flags({"weighted": weighted, "invert": invert, "allow_zero": allow_zero}, graph)
    options = LengthOptions(cutoff=cutoff, **flags)
    options.check()
    remark_on_lengths(arrays_of(graph), options)
    return options


def remark_on_lengths(graph: GraphArrays, options: LengthOptions) -> None:
    """Tell the caller where the graph's weights and these options may not go together."""
    if graph.has_streets and graph.weighted and not options.uses_weights:
        warn_caller(f"{STREETS_IN_HOPS}; pass weighted=True for lengths")
    elif options.limits_distance and graph.weighted and not options.uses_weights:
        log_once(f"{HOPS_NOTE}; pass weighted=True for lengths")
    if options.invert and graph.extras.caveat_for_strengths:
        warn_caller(with_keywords(graph.extras.caveat_for_strengths))


def driver_alone(threads: int | None) -> Driver:
    """For one process, with no progress and no checkpoint."""
    asked = None if threads is None else whole_number("threads", threads)
    return Driver(_ALONE, partial(thread_count, asked, _ALONE, log_note))


def library_call(
    job: Callable[[Driver], T],
    title: str,
    graph: object,
    comm: Any,
    threads: int | None,
    progress: ProgressChoice,
    checkpoint: FilePath | None = None,
    checkpoint_every: float = 60,
) -> T:
    """Collective. Rank 0 runs the job, and every rank gets its result. Then the checkpoint goes.

    Only rank 0's arguments count, except that another rank may choose its own number of threads.
    """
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

    def roots_settings() -> tuple[int | None, Checkpoint | None]:
        asked = None if threads is None else whole_number("threads", threads)
        if checkpoint is not None:
            return asked, Checkpoint(file_name("checkpoint", checkpoint), checkpoint_every, warnings.warn)
        if checkpoint_every != 60:
            warn_caller("checkpoint_every has no effect without checkpoint")
        return asked, None

    with team_of(comm) as team:
        roots_threads, saving = team.from_root(roots_settings)
        own_threads = thread_count(roots_threads if threads is None else threads, team, log_note)
        driver = Driver(team, own_threads, checkpoint=saving)
        with warning_of_other_graphs(team, graph):
            result: T = team.broadcast(driver.lead(on_root))
        return result


@contextmanager
def warning_of_other_graphs(team: Team, graph: object) -> Iterator[None]:
    """Collective. A rank that passes its own graph gets the result for rank 0's, and should know.

    The warning comes after the block: if it is turned into an error, no rank is left waiting.
    """
    others: list[int] = []
    is_passed = isinstance(graph, Graph)
    if team.size > 1 and any(team.allgather(is_passed)[1:]):
        digests = team.allgather(_digest(arrays_of(graph)) if is_passed else _NO_GRAPH)
        others = [rank for rank, digest in enumerate(digests) if digest not in (digests[0], _NO_GRAPH)]
    yield
    if others and (team.is_root or team.rank in others):
        warn_caller(
            f"rank {team.rank or others[0]} passed another graph than rank 0, and every rank gets the result "
            "for rank 0's; leave out comm= to give each rank a job of its own"
        )


def _digest(graph: GraphArrays) -> int:
    csr = graph.csr
    digest = zlib.crc32(repr((graph.directed, csr.decimals)).encode())
    whole_labels = None if graph.labels.dtype == object else graph.labels
    for array in (csr.offsets, csr.heads, csr.weights, whole_labels):
        if array is not None:
            digest = zlib.crc32(np.ascontiguousarray(array).data, digest)
    return digest
