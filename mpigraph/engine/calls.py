"""Takes the keywords of a library call, and runs its job."""

import os
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

import numpy as np

from mpigraph.core.arguments import counts_hops, file_name, takes_weights, whole_number, yes_or_no
from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.host.files import FilePath, check_writable
from mpigraph.core.lengths import Metric, signed_metric
from mpigraph.core.options import HOPS_NOTE, STREETS_IN_HOPS, Kind, LengthOptions, Options, declared
from mpigraph.core.parts.zones import zones_named
from mpigraph.errors import log_note, log_once, tell_caller, warn_caller, with_keywords
from mpigraph.graph import Graph, arrays_of
from mpigraph.interchange.vertex_weights import weights_given
from mpigraph.parallel.checkpoint import Checkpoint
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.progress import ProgressChoice, library_progress
from mpigraph.parallel.team import Team, team_of
from mpigraph.parallel.threads import thread_count

T = TypeVar("T")
_FLAG, _NUMBER = Kind.FLAG, Kind.NUMBER  # an enum is slow to look in
_ALONE = Team()
_NO_GRAPH = -1


def options_of_call(declaration: type[Options], graph: Any, **keywords: Any) -> tuple[GraphArrays, Options]:
    """The graph's arrays, and the checked options that the keywords of a library call ask for."""
    arrays, kinds, given = arrays_of(graph), declared(declaration).options, {}
    for name, value in keywords.items():
        if value is not kinds[name].default and value is not None:
            given[name] = _taken(kinds[name].kind, name, value, graph)
    options = declaration(**given)
    if given:  # the defaults need no check
        options.check()
    _remark_on_lengths(arrays, options)
    return arrays, options


def path_options(
    graph: Any, weighted: Any, unweighted: Any, invert: Any, no_through: Any
) -> tuple[Metric, Array | None]:
    """The lengths and the zones, for the calls from one source. Those use any weights by default."""
    arrays, by_hops = arrays_of(graph), counts_hops(graph, weighted, unweighted)
    if invert is False and no_through is None:
        return signed_metric(arrays, by_hops, False), None
    options = options_of_call(LengthOptions, graph, weighted=True, invert=invert, no_through=no_through)[1]
    return signed_metric(arrays, by_hops, options.invert), options.no_through


def _taken(kind: Kind, name: str, value: Any, graph: Any) -> Any:
    if kind is _FLAG:
        return takes_weights(value, graph) if name == "weighted" else yes_or_no(name, value)
    if kind is _NUMBER:
        return value
    arrays = arrays_of(graph)
    if kind is Kind.VERTICES:
        return arrays.indices(value)
    if kind is Kind.ZONES:
        return zones_named(arrays, value)
    return weights_given(name, value, arrays) if kind is Kind.WEIGHTS else _trips(value, arrays)


def _trips(trips: Any, graph: GraphArrays) -> Csr:
    """The readers load only now, as few calls need them."""
    if isinstance(trips, str | os.PathLike):
        from mpigraph.formats.options import ReadOptions
        from mpigraph.formats.side_files import SideFiles

        return SideFiles(graph, ReadOptions(), tell_caller).trips(trips)
    from mpigraph.interchange.trips import trips_given

    return trips_given(trips, graph)


def _remark_on_lengths(graph: GraphArrays, options: LengthOptions) -> None:
    """Tell the caller where the graph's weights and these options may not go together."""
    if graph.weighted and not options.uses_weights:
        if graph.has_streets:
            warn_caller(f"{STREETS_IN_HOPS}; pass weighted=True for lengths")
        elif options.limits_distance:
            log_once(f"{HOPS_NOTE}; pass weighted=True for lengths")
    if options.takes_strengths and graph.extras.caveat_for_strengths:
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
