"""Betweenness centrality of vertices and edges."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from mpigraph.brandes.options import Options
from mpigraph.brandes.scores import score
from mpigraph.core.arguments import WEIGHTS_ADVICE, yes_or_no
from mpigraph.core.csr import Array
from mpigraph.core.files import FilePath
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.errors import warn_caller
from mpigraph.graph import Graph, arrays_of
from mpigraph.parallel.context import Context, library_context

__all__ = ["betweenness", "edge_betweenness"]


def betweenness(
    graph: Graph | None,
    *,
    weighted: bool = False,
    normalized: bool = False,
    endpoints: bool = False,
    cutoff: float | None = None,
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    samples: int | None = None,
    epsilon: float | None = None,
    delta: float = 0.1,
    seed: int | None = None,
    checkpoint: FilePath | None = None,
    checkpoint_every: float = 60,
    threads: int | None = None,
    comm: Any = None,
) -> Array:
    """Each vertex's share of the shortest paths between the others, in the order of `graph.labels`.

    The keywords are the flags of `mpigraph brandes`; `sources` and `targets` take labels. With `comm` the
    call is collective: only rank 0 needs the graph, and every rank gets the result.

    >>> path = mpigraph.Graph.from_edges([(0, 1), (1, 2), (2, 3)], directed=False)
    >>> mpigraph.betweenness(path)
    array([0., 2., 2., 0.])
    """
    with library_context(comm, threads, checkpoint, checkpoint_every) as context:
        return _scores(
            context, graph, sources, targets, weighted=weighted, normalized=normalized, endpoints=endpoints,
            cutoff=cutoff, samples=samples, epsilon=epsilon, delta=delta, seed=seed,
        )  # fmt: skip


def edge_betweenness(
    graph: Graph | None,
    *,
    weighted: bool = False,
    normalized: bool = False,
    cutoff: float | None = None,
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    samples: int | None = None,
    epsilon: float | None = None,
    delta: float = 0.1,
    seed: int | None = None,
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
    with library_context(comm, threads, checkpoint, checkpoint_every) as context:
        return _scores(
            context, graph, sources, targets, weighted=weighted, normalized=normalized, edges=True,
            cutoff=cutoff, samples=samples, epsilon=epsilon, delta=delta, seed=seed,
        )  # fmt: skip


def _scores(context: Context, graph: Any, sources: Any, targets: Any, **options: Any) -> Array:
    def make_task() -> tuple[GraphArrays, Options]:
        arrays = arrays_of(graph)
        weighted = options["weighted"]
        if (
            not isinstance(weighted, str)
            and np.ndim(weighted) == 1
            and np.array_equal(weighted, graph.weights)
        ):
            options["weighted"] = "the graph's own weights"
        for name in {"weighted", "normalized", "endpoints"} & set(options):
            options[name] = yes_or_no(name, options[name], WEIGHTS_ADVICE * (name == "weighted"))
        if options["epsilon"] is None and options["delta"] != Options.delta:
            warn_caller("delta has no effect without epsilon")
        starts, ends = (None if labels is None else arrays.indices(labels) for labels in (sources, targets))
        return arrays, Options(sources=starts, targets=ends, **options)

    scores = score(context.team.on_root(make_task), context)
    values: Array = context.team.broadcast(scores and scores.values)
    return values
