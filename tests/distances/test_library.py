import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra

import mpigraph
from mpigraph import Graph, InputError, distance_matrix, engine, nearest, pair_distances
from mpigraph.core.options import LengthOptions
from mpigraph.distances import listing, nearest_targets
from mpigraph.engine import chunks
from mpigraph.engine.distances.ends import Ends
from mpigraph.engine.plans import Method
from mpigraph.graph import arrays_of
from mpigraph.parallel.driver import Driver
from tests.distances.support import KERNELS, assert_distances, by_definition, choose_kernel, random_job
from tests.graphs import random_graph, streets

SEEDS = range(84)


def some(random, graph):
    """Places in any order, with repeats: few or many."""
    return random.integers(0, len(graph), random.choice([1, 5, len(graph), 3 * len(graph)]))


def test_the_random_jobs_take_every_kernel(monkeypatch):
    methods = set()
    for seed in range(28):
        with monkeypatch.context() as patch:
            graph, options, _ = random_job(seed, patch)
            ends = Ends.of(arrays_of(graph), None, None)
            methods.add(engine.plan(ends.question(LengthOptions(**options)), Driver()).method)
    assert methods == {Method.SINGLE, Method.MASKS, Method.RELAX, Method.SWEEP}


@pytest.mark.parametrize("seed", SEEDS)
def test_matrices_and_pairs_meet_the_definition(seed, monkeypatch):
    graph, options, random = random_job(seed, monkeypatch)
    expected, labels = by_definition(graph, **options), graph.labels
    assert_distances(distance_matrix(graph, **options), expected, graph)
    for _ in range(4):
        sources, targets = some(random, graph), some(random, graph)
        found = distance_matrix(graph, sources=labels[sources], targets=labels[targets], **options)
        assert_distances(found, expected[np.ix_(sources, targets)], graph)
        sources, targets = random.choice(sources, 300), random.choice(targets, 300)
        found = pair_distances(graph, labels[sources], labels[targets], **options)
        assert_distances(found, expected[sources, targets], graph)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_list_has_the_finite_cells_in_order(seed, monkeypatch):
    graph, options, random = random_job(seed, monkeypatch)
    whole = by_definition(graph, **options)
    for band in (40, 500, 1 << 20):
        monkeypatch.setattr(listing, "PAIRS_A_BAND", band)
        ends, sizes = Ends(arrays_of(graph), some(random, graph), some(random, graph)), []
        bands = list(listing.connected_pairs(ends, LengthOptions(**options), Driver(), sizes.append))
        rows, columns, distances = map(np.concatenate, zip(*bands, strict=True))
        expected = whole[np.ix_(ends.sources, ends.targets)]
        assert np.array_equal([rows, columns], np.nonzero(np.isfinite(expected)))
        assert_distances(distances, expected[rows, columns], graph)
        assert max(sizes, default=0) <= len(rows)
        if not ends.from_the_fewer().is_backwards:
            assert max(len(it.rows) for it in bands) <= band + len(ends.targets)


@pytest.mark.parametrize("by_rows", [False, True])
@pytest.mark.parametrize("seed", [seed for seed in SEEDS if seed % 7 not in (4, 6)])  # whose ties are exact
def test_the_nearest_meet_the_definition(seed, by_rows, monkeypatch):
    graph, options, random = random_job(seed, monkeypatch)
    monkeypatch.setattr(nearest_targets, "_ROWS_FOR_ONE_SEARCH", 1e9 * by_rows)
    whole = by_definition(graph, **options)
    for k in (1, 2, 7):
        targets = some(random, graph)
        found = nearest(graph, graph.labels[targets], k=k, **options)
        ranked = [sorted((row[t], t) for t in targets if row[t] < np.inf) for row in whole]
        distances, places = np.array([(it + [(np.inf, -1)] * k)[:k] for it in ranked]).transpose(2, 0, 1)
        assert_distances(found.distances, distances, graph)
        assert np.array_equal(found.places, places) or (options.get("invert") and graph.weights.max() > 1e9)


@pytest.mark.parametrize("k", [1, 3, 40])
def test_the_nearest_by_doubles_are_scipys(k):
    graph = streets(30, True, lambda random, count: random.random(count))
    targets = np.arange(0, len(graph), 9)
    expected = dijkstra(graph.to_scipy())[:, targets]
    found = nearest(graph, graph.labels[targets], k=k, weighted=True)
    np.testing.assert_allclose(found.distances, np.sort(expected)[:, :k], rtol=1e-13)
    assert np.array_equal(
        found.places, np.where(found.distances < np.inf, targets[expected.argsort()[:, :k]], -1)
    )


@pytest.mark.parametrize("weights", [None, 9])
@pytest.mark.parametrize("bytes_a_chunk", [1, 1 << 20, 1 << 24])
def test_more_sources_than_a_batch_holds(each_vector_path, prepared, weights, bytes_a_chunk, monkeypatch):
    monkeypatch.setattr(chunks, "_BYTES_A_CHUNK", bytes_a_chunk)
    graph = random_graph(1300, 3000, True, weights=weights)
    expected = dijkstra(graph.to_scipy())
    assert np.array_equal(distance_matrix(graph, weighted=graph.weighted), expected)
    sources, targets = np.random.default_rng(0).integers(0, len(graph), (2, 5000))
    found = pair_distances(graph, graph.labels[sources], graph.labels[targets], weighted=graph.weighted)
    assert np.array_equal(found, expected[sources, targets])


@pytest.mark.mpi
@pytest.mark.parametrize("side", [2, 26])
@pytest.mark.parametrize("kernel", KERNELS)
def test_any_team_and_path_give_the_same_bytes(comm, side, kernel, monkeypatch):
    choose_kernel(monkeypatch, kernel)
    graph = streets(side, True, lambda random, count: random.random(count))
    sources, targets = np.random.default_rng(0).choice(graph.labels, (2, 400))

    def results(graph, **team):
        found = nearest(graph, targets[:9], k=3, weighted=True, **team)
        arrays = [
            distance_matrix(graph, weighted=True, **team),
            distance_matrix(graph, sources=sources, targets=targets[:20], **team),
            pair_distances(graph, sources, targets, weighted=True, **team),
            mpigraph.local_efficiency(graph, weighted=True, **team),
            np.array(mpigraph.diameter(graph, weighted=True, **team)),
        ]
        return [it.tobytes() for it in (*arrays, found.distances, found.places)]

    alone = results(graph, threads=1)
    monkeypatch.setenv("MPIGRAPH_SIMD", "portable")
    assert results(graph if comm is None or comm.Get_rank() == 0 else None, comm=comm, threads=2) == alone


def test_empty_questions():
    graph = Graph.from_edges([(1, 2)])
    assert distance_matrix(Graph.from_edges([])).shape == (0, 0)
    assert distance_matrix(graph, sources=[]).shape == (0, 2)
    assert distance_matrix(graph, targets=[]).shape == (2, 0)
    assert pair_distances(graph, [], []).shape == (0,)
    assert nearest(graph, [], k=2).places.tolist() == [[-1, -1]] * 2


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda graph: distance_matrix(graph, sources=[3]), "no vertex 3"),
        (lambda graph: distance_matrix(graph, weighted=True), "no weights"),
        (lambda graph: distance_matrix(graph, cutoff=-1), "at least 0"),
        (lambda graph: pair_distances(graph, [1, 2], [1]), "equally long"),
        (lambda graph: nearest(graph, [1], k=0), "at least 1"),
        (lambda graph: nearest(graph, [1], k=10**13), "600.0 TB of memory.*fewer"),
        (
            lambda _: distance_matrix(Graph.from_edges([], vertices=np.arange(10**6))),
            r"8\.0 TB of memory.*\.npy",
        ),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call(Graph.from_edges([(1, 2)]))


def test_progress_rises_to_its_end(prepared):
    graph, seen = random_graph(3000, 9000, False), []
    distance_matrix(graph, progress=lambda done, total: seen.append(done / total))
    assert seen == sorted(seen) and seen[0] < seen[-1] == 1


def test_every_call_takes_weighted():
    graph = Graph.from_edges([(1, 2, 5), (2, 3, 5), (1, 3, 20)])
    for weighted, shortest, longest in [(True, 10, 20), (False, 1, 2)]:
        assert mpigraph.shortest_paths(graph, 1, weighted=weighted).distance_to(3) == shortest
        assert mpigraph.shortest_path(graph, 1, 3, weighted=weighted).total == shortest
        assert mpigraph.longest_path(graph, 1, 3, weighted=weighted).total == longest
        assert {it.total for it in mpigraph.all_paths(graph, 1, 3, weighted=weighted)} == {shortest, longest}
        assert mpigraph.count_paths(graph, 1, 3, cutoff=2, weighted=weighted) == 2 * (not weighted)
    with pytest.raises(InputError, match="contradict"):
        mpigraph.shortest_paths(graph, 1, weighted=True, unweighted=True)
    with pytest.raises(InputError, match="no weights"):
        mpigraph.shortest_path(Graph.from_edges([(1, 2)]), 1, 2, weighted=True)


@pytest.mark.parametrize("seed", range(28))
def test_no_path_passes_through_a_zone(seed, monkeypatch):
    graph, options, random = random_job(seed, monkeypatch)
    zones, labels = random.integers(0, len(graph), 8), graph.labels
    if seed % 7 == 0:
        options = {"cutoff": options.get("cutoff")}  # by hops
    expected, options = by_definition(graph, barred=zones, **options), options | {"no_through": labels[zones]}
    np.testing.assert_allclose(distance_matrix(graph, **options), expected, rtol=1e-14)
    np.testing.assert_allclose(
        pair_distances(graph, labels, labels[::-1], **options), expected[:, ::-1].diagonal()
    )
    targets = np.unique(np.r_[zones[:4], 1, 2, 3])
    found = nearest(graph, labels[targets], k=2, **options)
    np.testing.assert_allclose(found.distances, np.sort(expected[:, targets])[:, :2], rtol=1e-14)
    listed = np.where(found.places < 0, np.inf, np.take_along_axis(expected, found.places, 1))
    np.testing.assert_allclose(listed, found.distances, rtol=1e-14)


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_cutoff_holds_what_rounding_puts_just_beyond_it(kernel, monkeypatch):
    choose_kernel(monkeypatch, kernel)
    whole, unit = random_graph(60, 400, True, weights=9), np.pi / 10
    real = Graph.from_edges(whole.edges, whole.weights * unit, vertices=whole.labels)

    def in_whole_units(graph, unit, cutoff):
        options = {"weighted": True, "cutoff": cutoff}
        return [
            distance_matrix(graph, **options) / unit,
            pair_distances(graph, graph.labels, graph.labels[::-1], **options) / unit,
            *(nearest(graph, graph.labels[-20:], k=k, **options).distances / unit for k in (1, 3, 20)),
            mpigraph.diameter(graph, **options) / unit,
            mpigraph.distance_stats(graph, **options).reach,
            mpigraph.distance_stats(graph, weighted=True, radii=[cutoff, np.inf]).reach,
            mpigraph.local_efficiency(graph, **options) * unit,
        ]

    for cutoff in range(3, 20):
        by_doubles = in_whole_units(real, unit, cutoff * unit * (1 - 1e-14))
        for found, expected in zip(by_doubles, in_whole_units(whole, 1, cutoff), strict=True):
            np.testing.assert_allclose(found, expected, rtol=1e-12)
