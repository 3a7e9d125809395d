"""Local efficiency (Latora and Marchiori, 2001): how well a vertex's neighbours manage without it."""

from functools import partial
from typing import Any

import numpy as np

from mpigraph.core.csr import Array, Csr, offsets_of
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.host.vectors import vector_kernel
from mpigraph.core.metric import LengthOptions
from mpigraph.core.rearrange import both_ways, reversed_graph
from mpigraph.engine.distances.job import HARMONIC, totals_on
from mpigraph.engine.memory import bytes_for_one_search
from mpigraph.engine.run import Driver, Work
from mpigraph.engine.sinks import Rows
from mpigraph.engine.units import metric_of

# In nanoseconds, by a count.
_A_VERTEX, _A_PAIR_OF_NEIGHBOURS = 100, 10
_A_CHUNK, _SMALL_JOB = 2e6, 10e6
_LEDGER = "local efficiency"


def local_efficiencies(graph: GraphArrays, options: LengthOptions, driver: Driver) -> Array:
    metric = metric_of(graph, options, counts_paths=False)
    neighbours = reversed_graph(both_ways(graph.csr)) if graph.directed else graph.csr  # with sorted rows
    pairs = neighbours.degrees() * (neighbours.degrees() - 1)
    ledger = driver.ledger(_LEDGER, np.zeros((graph.num_vertices, 1)))
    wanted = np.flatnonzero(pairs).astype(np.int32)
    left = wanted[~ledger.is_done(wanted)]
    inputs = metric.csr, neighbours, left, metric.limit(options.exact_cutoff), graph.directed

    cost = offsets_of(_A_VERTEX + _A_PAIR_OF_NEIGHBOURS * pairs[left])
    if cost[-1] <= _SMALL_JOB:
        ledger.results[left] = _worker(inputs)(0, len(left))
    else:
        bounds = np.append(np.flatnonzero(np.diff(cost[:-1] // _A_CHUNK, prepend=-1)), len(left))
        chunks = np.column_stack([bounds[:-1], bounds[1:]])
        all_chunks = len(chunks) * len(wanted) // len(left)
        progress = driver.resumed_progress(len(chunks), all_chunks)
        work = Work(_worker, inputs, chunks, bytes_for_one_search(metric.csr))
        driver.run(work, Rows(ledger, chunks, left), progress)
        driver.save()
    efficiencies: Array = ledger.results[:, 0] / np.maximum(pairs, 1) / metric.in_users_unit(1)
    return efficiencies


def _worker(inputs: tuple[Csr, Csr, Array, Any, bool]) -> Any:
    csr, neighbours, vertices, cutoff, directed = inputs
    by_engine = partial(_harmonic_sum, directed=directed, cutoff=cutoff)
    kernels = vector_kernel("mpigraph.closeness.neighbourhoods")
    return kernels.Neighbourhoods(csr, neighbours, vertices, cutoff, by_engine)


def _harmonic_sum(part: Csr, directed: bool, cutoff: Any) -> float:
    return float(totals_on(part, directed, None, cutoff, Driver())[:, HARMONIC].sum())
