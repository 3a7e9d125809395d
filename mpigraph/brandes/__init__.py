"""Betweenness centrality of vertices and edges."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from mpigraph.brandes.misreads import pathless_warning
from mpigraph.brandes.options import DEFAULT_DELTA, Options
from mpigraph.brandes.scores import score
from mpigraph.core.arguments import checked_flags
from mpigraph.core.csr import Array
from mpigraph.core.files import FilePath
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.metric import note_hops
from mpigraph.core.parts.zones import zones_named
from mpigraph.engine.calls import library_call
from mpigraph.engine.run import Driver
from mpigraph.errors import warn_caller
from mpigraph.graph import Graph, arrays_of
from mpigraph.interchange.vertex_weights import weights_given
from mpigraph.parallel.progress import ProgressChoice

__all__ = ["betweenness", "edge_betweenness"]
_FLAGS = ("weighted", "invert", "allow_zero", "normalized", "endpoints")


def betweenness(
    graph: Graph | None,
    *,
    weighted: bool = False,
    invert: bool = False,
    allow_zero: bool = False,
    normalized: bool = False,
    endpoints: bool = False,
    cutoff: float | None = None,
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    source_weights: Any = None,
    target_weights: Any = None,
    trips: Any = None,
    no_through: Iterable[Hashable] | str | None = None,
    decay: float | None = None,
    radii: Sequence[float] | float | None = None,
    samples: int | None = None,
    epsilon: float | None = None,
    delta: float = 0.1,
    seed: int | None = None,
    progress: ProgressChoice = False,
    checkpoint: FilePath | None = None,
    checkpoint_every: float = 60,
    threads: int | None = None,
    comm: Any = None,
) -> Array:
    """Each vertex's share of the shortest paths between the others, in the order of `graph.labels`.

    The keywords are the flags of `mpigraph brandes`; `sources` and `targets` take labels, and their weights
    a mapping from labels or an array in their order. With `comm` the call is collective: only rank 0 needs
    the graph, and every rank gets the result.

    >>> path = mpigraph.Graph.from_edges([(0, 1), (1, 2), (2, 3)], directed=False)
    >>> mpigraph.betweenness(path)
    array([0., 2., 2., 0.])
    """
    return library_scores(edges=False, **locals())


def edge_betweenness(
    graph: Graph | None,
    *,
    weighted: bool = False,
    invert: bool = False,
    allow_zero: bool = False,
    normalized: bool = False,
    cutoff: float | None = None,
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    source_weights: Any = None,
    target_weights: Any = None,
    trips: Any = None,
    no_through: Iterable[Hashable] | str | None = None,
    decay: float | None = None,
    radii: Sequence[float] | float | None = None,
    samples: int | None = None,
    epsilon: float | None = None,
    delta: float = 0.1,
    seed: int | None = None,
    progress: ProgressChoice = False,
    checkpoint: FilePath | None = None,
    checkpoint_every: float = 60,
    threads: int | None = None,
    comm: Any = None,
) -> Array:
    """As `betweenness`, for edges, in the order of `graph.edges`.

    >>> path = mpigraph.Graph.from_edges([(0, 1), (1, 2), (2, 3)], directed=False)
    >>> mpigraph.edge_betweenness(path)
    array([3., 4., 3.])
    """
    return library_scores(edges=True, **locals())


def library_scores(
    graph: Any,
    comm: Any = None,
    threads: Any = None,
    checkpoint: Any = None,
    checkpoint_every: Any = 60,
    progress: Any = False,
    warns: bool = True,
    **given: Any,
) -> Array:
    def job(driver: Driver) -> Array:
        arrays, options = _task(graph, given)
        values, _, _, stranded = score(arrays, options, driver)
        note_hops(arrays, options)
        if stranded.warning:
            warn_caller(stranded.warning)
        if warns and (warning := pathless_warning(arrays, options, values, is_command=False)):
            warn_caller(warning)
        return values

    return library_call(job, "betweenness", comm, threads, progress, checkpoint, checkpoint_every)


def _task(graph: Any, given: dict[str, Any]) -> tuple[GraphArrays, Options]:
    arrays = arrays_of(graph)
    for name in _FLAGS:
        if type(given.get(name, False)) is not bool:
            given |= checked_flags({name: given.get(name, False) for name in _FLAGS}, graph)
    for name in ("sources", "targets"):
        if given.get(name) is not None:
            given[name] = arrays.indices(given[name])
    for name in ("source_weights", "target_weights"):
        if given.get(name) is not None:
            given[name] = weights_given(name, given[name], arrays)
    if given.get("trips") is not None:
        from mpigraph.interchange.trips import trips_given

        given["trips"] = trips_given(given["trips"], arrays)
    if given.get("no_through") is not None:
        given["no_through"] = zones_named(arrays, given["no_through"])
    if given.get("epsilon") is None and given.get("delta", DEFAULT_DELTA) != DEFAULT_DELTA:
        warn_caller("delta has no effect without epsilon")
    return arrays, Options(**given)
