"""Betweenness centrality of vertices and edges."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from mpigraph.brandes.misreads import pathless_warning
from mpigraph.brandes.options import DEFAULT_DELTA, BetweennessOptions
from mpigraph.brandes.scores import score
from mpigraph.core.csr import Array
from mpigraph.core.host.files import FilePath
from mpigraph.engine.calls import library_call, options_of_call
from mpigraph.errors import warn_caller
from mpigraph.graph import Graph
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.progress import ProgressChoice

__all__ = ["betweenness", "edge_betweenness"]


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
    """Each vertex's share of the shortest paths between the other vertices.

    An undirected graph counts each pair once. Wherever labels are listed, a boolean mask in the order of
    `graph.labels` will do too.

    Args:
        graph: The graph. With `comm`, only rank 0 needs it.
        weighted: Take the weights as lengths. Otherwise each edge is one hop.
        invert: Take the weights as strengths, so that an edge's length is 1 / weight.
        allow_zero: Take the weights as lengths, and accept lengths of zero.
        normalized: Divide by the number of pairs, or by their total weight if they have weights.
        endpoints: Count a path for its two ends as well.
        cutoff: Ignore the paths that are longer than this.
        sources: Count only the paths that start at these labels.
        targets: Count only the paths that end at these labels.
        source_weights: Multiply each pair by its source's weight. Give a mapping or a pandas Series by label,
            or an array in the order of `graph.labels`.
        target_weights: Multiply each pair by its target's weight, given in the same way.
        trips: Count only these trips. Give a table of origin, destination and amount, a mapping from pairs of
            labels to amounts, a matrix, or the path of a file.
        no_through: Labels at which paths may start or end, but which they may not pass through. `"zones"`
            means those of a TNTP file.
        decay: A pair at distance d counts for exp(-decay × d).
        radii: Several cutoffs at once. The result gets a first axis, with an entry for each.
        samples: Estimate the scores from this many random sources.
        epsilon: Estimate every normalised score to within this error.
        delta: The chance that the bound of `epsilon` may fail.
        seed: The seed of an estimate. By default a new one is drawn.
        progress: True shows a bar. A function is called with `(done, total)` instead.
        checkpoint: A file to save the job's state in, and to resume from if it exists.
        checkpoint_every: The seconds between two saves.
        threads: Threads for each rank. The default is 1 under an MPI launcher, and else one for each core.
        comm: An mpi4py communicator. All its ranks make the call, share the work, and get the result.

    Returns:
        The scores, in the order of `graph.labels`.

    Examples:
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
    """Each edge's share of the shortest paths.

    The other arguments are those of `betweenness`.

    Returns:
        The scores, in the order of `graph.edges`. `graph.by_row` puts them in the order of your input.

    Examples:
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
        arrays, options = options_of_call(BetweennessOptions, graph, **given)
        if options.epsilon is None and options.delta != DEFAULT_DELTA:
            warn_caller("delta has no effect without epsilon")
        values, _, _, stranded = score(arrays, options, driver)
        if stranded.warning:
            warn_caller(stranded.warning)
        if warns and (warning := pathless_warning(arrays, options, values, is_command=False)):
            warn_caller(warning)
        return values

    return library_call(job, "betweenness", graph, comm, threads, progress, checkpoint, checkpoint_every)
