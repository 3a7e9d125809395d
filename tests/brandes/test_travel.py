"""Trips, zones, radii and decay."""

import json
import tracemalloc
import warnings
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.sparse import coo_array

import mpigraph
from mpigraph import Graph, InputError
from mpigraph.core.host.vectors import available_paths
from mpigraph.engine.plans import FORCED, Method
from scripts.launch import run
from tests.brandes.support import force_lanes, force_relaxing, force_sweep, scores_of, watch_plans
from tests.distances.support import LENGTHS, arc_lengths, from_source
from tests.graphs import diamonds, grid, knotty_edges, streets
from tests.parallel.saved_work import add_to_first_sum, marked
from tests.parallel.test_checkpoint import interrupt
from tests.support import side_files

pytestmark = pytest.mark.filterwarnings("ignore:there is no path", "ignore:no shortest path")
KERNELS = {
    "direct": None,
    "single": lambda it: force_lanes(it, 1),
    "sweep": force_sweep,
    "relax": force_relaxing,
}
TINY = Fraction(1, 10**30)


def choose(patch, kernel):
    if KERNELS[kernel]:
        patch.setattr(FORCED, "prepares", True)
        KERNELS[kernel](patch)


def by_definition(graph, lengths, pair_weights, edges, endpoints, zones, decay, radii):
    """Each pair's weight is spread evenly over its shortest paths, which matrices of links count."""
    n, arcs = len(graph), {arc: length or TINY for arc, length in arc_lengths(graph, **lengths).items()}
    scores = np.zeros((len(radii), n, n) if edges else (len(radii), n))
    for s in range(n):
        far, links = from_source(s, arcs, zones), np.zeros((n, n))
        for (u, v), length in arcs.items():
            links[u, v] = u in far and (u == s or u not in zones) and far[u] + length == far[v]
        paths = np.linalg.inv(np.eye(n) - links).round()
        for column, radius in enumerate(radii):
            worth = np.zeros(n)
            for t in (
                t for t in far if t != s and (radius == np.inf or far[t] <= Fraction(str(radius)) + n * TINY)
            ):
                worth[t] = pair_weights[s, t] * np.exp(-decay * float(far[t]))
            flows = paths[s, :, None] * links * (paths @ (worth / np.maximum(paths[s], 1)))
            through = flows.sum(axis=1) * (endpoints or np.arange(n) != s) + endpoints * worth
            scores[column] += flows if edges else through
    if edges:
        tails, heads = np.searchsorted(graph.labels, graph.edges).T
        return scores[:, tails, heads] + (not graph.directed) * scores[:, heads, tails]
    return scores


@pytest.mark.parametrize("seed", range(70))
def test_every_kernel_meets_the_definition(seed, monkeypatch):
    monkeypatch.setenv("MPIGRAPH_SIMD", available_paths()[seed % 11 % len(available_paths())])
    random, weights = np.random.default_rng(seed), LENGTHS[seed % 7]
    pairs = np.vstack([knotty_edges(random, random.integers(3, 40)), grid(4, 5).edges + 9, [[500, 501]]])
    pairs = np.r_[pairs, pairs[random.random(len(pairs)) < 0.7, ::-1]]
    directed, edges, has_trips, has_zones, has_weights, has_decay, has_radii, ends = random.random(8) < 0.5
    graph = Graph.from_edges(
        pairs, random.choice(weights, len(pairs)), directed=directed, vertices=[999], duplicates="min"
    )
    lengths = {
        "allow_zero" if 0 in weights else "invert" if seed % 5 == 0 and seed % 7 < 4 else "weighted": True
    }
    n, scale = len(graph), 1 / min(weights) if "invert" in lengths else max(weights)
    options, pair_weights = {}, np.full((n, n), 1 if directed else 0.5)
    if has_trips:
        pair_weights = random.random((n, n)) * (random.random((n, n)) < 0.3)
        pair_weights *= random.random(n) < random.choice([0.2, 1])  # few destinations turn the job round
        options["trips"] = pair_weights
    elif has_weights:
        supply, demand = (
            random.integers(0, 4, (2, n)) * [[1], [1]] * (random.random((2, n)) < [[1], [0.3 + seed % 2]])
        )
        options, pair_weights = (
            {"source_weights": supply, "target_weights": demand},
            pair_weights * np.outer(supply, demand),
        )
    zones = random.integers(0, n, 6 * has_zones)
    radii = (
        [round(it * scale, 9) for it in (2.01, 6.01, 0.5, 2.01)] + [np.inf] * (seed % 2)
        if has_radii
        else [np.inf]
    )
    if seed % 7 < 4 and has_radii and "invert" not in lengths:
        radii[1] = round(4 * scale, 9)  # a distance that occurs
    decay, endpoints = has_decay * 0.4 / scale, bool(ends and not edges and (has_trips or not has_zones))
    expected = by_definition(graph, lengths, pair_weights, edges, endpoints, set(zones), decay, radii)
    options |= {"endpoints": True} if endpoints else {}
    options |= {"no_through": graph.labels[zones]} if has_zones else {}
    options |= {"decay": decay or None, "radii": radii if has_radii else None}
    for kernel in KERNELS:
        with pytest.MonkeyPatch.context() as patch:
            choose(patch, kernel)
            found = scores_of(graph, edges, **lengths, **options)
        assert_allclose(found, expected if has_radii else expected[0], rtol=1e-10, err_msg=kernel)


@pytest.mark.parametrize(("kernel", "method"), [("sweep", Method.SWEEP), ("relax", Method.RELAX)])
def test_one_pass_in_lanes_serves_all_radii(kernel, method, monkeypatch):
    choose(monkeypatch, kernel)
    graph, plans = streets(20, False, lambda random, count: random.random(count)), watch_plans(monkeypatch)
    found = scores_of(graph, weighted=True, radii=[1, 4, 2], decay=0.3)
    assert [it.method for it in plans] == [method]
    for radius, scores in zip([1, 4, 2], found, strict=True):
        assert_allclose(scores, scores_of(graph, weighted=True, cutoff=radius, decay=0.3), rtol=1e-12)
    assert scores_of(graph, weighted=True, radii=2).shape == (len(graph),)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("kernel", KERNELS)
def test_a_radius_holds_what_rounding_puts_just_beyond_it(kernel, directed, monkeypatch):
    choose(monkeypatch, kernel)
    whole, radii = streets(14, directed, lambda random, count: random.integers(1, 4, count)), np.arange(3, 20)
    unit = np.pi / 10
    real = Graph.from_edges(whole.edges, whole.weights * unit, directed=directed, vertices=whole.labels)
    found = scores_of(real, weighted=True, radii=radii * unit * (1 - 1e-14))
    assert_allclose(found, scores_of(whole, weighted=True, radii=radii), rtol=1e-12)


@pytest.mark.parametrize("kernel", KERNELS)
def test_counts_beyond_a_double(kernel, monkeypatch):
    choose(monkeypatch, kernel)
    found = scores_of(Graph.from_edges(diamonds(1100)), trips={(0, 3300): 6}, decay=0.001, radii=[2200, 5])
    assert_allclose(found[0, 1:-1], np.resize([3, 3, 6], 3299) * np.exp(-2.2), rtol=1e-12)
    assert not found[1].any()


@pytest.mark.mpi
@pytest.mark.parametrize("side", [2, 18])
@pytest.mark.parametrize("kernel", KERNELS)
def test_any_team_and_path_give_the_same_bytes(comm, side, kernel, monkeypatch):
    choose(monkeypatch, kernel)
    graph = streets(side, side > 2, lambda random, count: random.random(count))
    trips = np.random.default_rng(0).random((len(graph), len(graph)))
    options = {"weighted": True, "radii": [1, 3], "decay": 0.7, "no_through": graph.labels[:2]}

    def results(graph, **team):
        stats = mpigraph.distance_stats(graph, vertex_weights=trips[0], **options, **team)
        scores = scores_of(graph, True, trips=trips, **options, **team), scores_of(graph, **options, **team)
        return [it.tobytes() for it in (*scores, stats.gravity, stats.closeness)]

    alone = results(graph, threads=1)
    monkeypatch.setenv("MPIGRAPH_SIMD", "portable")
    assert results(graph if comm is None or comm.Get_rank() == 0 else None, comm=comm, threads=2) == alone


def test_a_job_resumes_with_its_work_kept(tmp_path, monkeypatch):
    choose(monkeypatch, "sweep")
    graph, path = streets(20, False, lambda random, count: random.random(count)), tmp_path / "state"
    options = {"weighted": True, "radii": [5, 2], "decay": 0.5}
    unbroken = scores_of(graph, **options)
    interrupt(lambda: scores_of(graph, checkpoint=path, **options), 2)
    for other in [{"radii": [5, 1]}, {"decay": 0.4}, {"no_through": [3]}, {"trips": {(1, 2): 1}}]:
        with pytest.raises(InputError, match="checkpoint belongs"):
            scores_of(graph, checkpoint=path, **options | other)
    copy = marked(path, tmp_path / "copy", add_to_first_sum(1000))
    assert scores_of(graph, checkpoint=path, **options).tobytes() == unbroken.tobytes()
    assert scores_of(graph, checkpoint=copy, **options)[0, 0] == pytest.approx(unbroken[0, 0] + 500)


LINE = Graph.from_edges([("a", "b"), ("b", "c"), ("c", "d"), ("x", "y")], directed=False)
MATRIX = coo_array(([5, 2], ([0, 3], [2, 0])), (6, 6))


@pytest.mark.parametrize(
    "trips",
    [
        {("a", "c"): 5, ("d", "a"): 2, ("b", "b"): 9},
        MATRIX,
        MATRIX.toarray().tolist(),
        pd.DataFrame(MATRIX.toarray(), LINE.labels, LINE.labels).iloc[::-1],
        pd.DataFrame([("a", "c", 3), ("d", "a", 2), ("a", "c", 2)]),
        pd.DataFrame({"id": [1, 2], "trips": [5, 2], "destination": ["c", "a"], "origin": ["a", "d"]}),
        pd.DataFrame({"home": ["a"] * 5 + ["d"] * 2, "work": ["c"] * 5 + ["a"] * 2}),
        pd.Series({("a", "c"): 5, ("d", "a"): 2}),
    ],
)
def test_each_form_of_trips_counts_once(trips):
    assert scores_of(LINE, True, trips=trips).tolist() == [7, 7, 2, 0]
    assert scores_of(LINE, trips=trips, normalized=True).tolist() == [0, 1, 1, 0, 0, 0]
    assert scores_of(LINE, True, trips=trips, sources=["a"], normalized=True).tolist() == [5 / 7, 5 / 7, 0, 0]


def test_trips_of_very_different_sizes():
    found = scores_of(LINE, True, trips={("a", "b"): 1e200, ("c", "d"): 1e-200})
    assert found.tolist() == [1e200, 0, 1e-200, 0]


def test_samples_estimate_trips():
    graph = streets(12, True, lambda random, count: random.random(count))
    options = {"weighted": True, "trips": np.ones((len(graph),) * 2), "radii": [3, 1], "no_through": [50]}
    estimates = [scores_of(graph, samples=40, seed=seed, **options) for seed in range(150)]
    assert_allclose(
        np.mean(estimates, axis=0).sum(axis=1), scores_of(graph, **options).sum(axis=1), rtol=0.02
    )


def test_trips_without_a_path_are_reported():
    trips = {("a", "d"): 1, ("a", "x"): 4, ("a", "b"): 2}
    with pytest.warns(UserWarning, match=r"no path for 4 of 7 trips \(1 of 3 pairs\).*from 'a' to 'x'"):
        scores_of(LINE, trips=trips)
    with pytest.warns(UserWarning, match="no path for 5 of 7"):
        scores_of(LINE, trips=trips, no_through=["c"])
    with warnings.catch_warnings(action="error"):
        scores_of(LINE, True, trips={("a", "d"): 1}, no_through=["a", "d"])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"trips": {("a", "b"): -1}}, "not negative"),
        ({"trips": {("a", "z"): 1}}, "no vertex 'z'"),
        ({"trips": {"a": 1}}, "pairs"),
        ({"trips": np.ones((2, 2))}, r"shape \(6, 6\)"),
        ({"trips": pd.DataFrame([list("abcd")], columns=list("pqrs"))}, "name the columns"),
        ({"trips": {}, "source_weights": {"a": 1}}, "no source or target weights"),
        ({"radii": [1], "cutoff": 2}, "each of the radii"),
        ({"radii": []}, "radii must"),
        ({"radii": [1, -1]}, "radii must"),
        ({"decay": -1}, "decay must"),
        ({"decay": 1, "epsilon": 0.1}, "use samples"),
        ({"no_through": ["a"], "endpoints": True}, "only for trips"),
        ({"no_through": "zones"}, "TNTP"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(InputError, match=cause):
        scores_of(LINE, **options)


NET = "<NUMBER OF NODES> 4\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 4\n<END OF METADATA>\n"
NET += "3 4 1 5 ;\n1 2 1 1 ;\n2 4 1 1 ;\n1 3 1 5 ;\n"


@pytest.mark.parametrize(
    "trips",
    [
        "<END OF METADATA>\n~ a note\nOrigin 1\n 2 : 3.0; 4:7;\n9 : 0.0;\nOrigin\t4\n1 : 2.5\n",
        "1 2 3\n1 4 7\n4 1 2.5\n",
        "cars,to,from\n3,2,1\n7,4,1\n2.5,1,4\n",
        "o,d,trips\n1,2,3\n1,4,7\n4,1,2.5\n",
    ],
)
def test_the_command(tmp_path, trips):
    (tmp_path / "net.tntp").write_text(NET)
    (tmp_path / "trips").write_text(trips)
    words = ["net.tntp", "-", "--weighted", "--trips", "trips", "--rows", "--report", "r.json"]
    done = run("brandes", *words, cwd=tmp_path)
    assert done.stdout == "3 4 0\n1 2 10\n2 4 7\n1 3 0\n" and "--no-through zones" in done.stderr
    done = run("brandes", *words, "--no-through", "zones", "--radii", 9, 10, "--quiet", cwd=tmp_path, ranks=2)
    assert done.stdout == "3 4 0 7\n1 2 3 3\n2 4 0 0\n1 3 0 7\n" and "no path for 2.5 of 12.5" in done.stderr
    assert json.loads((tmp_path / "r.json").read_text())["result"]["no_path"] == {"pairs": 1, "amount": 2.5}


def test_the_other_commands_take_zones_and_say_when_they_count_hops(tmp_path):
    (tmp_path / "net.tntp").write_text(NET)
    zones = ["net.tntp", "-", "--weighted", "--no-through", "zones"]
    assert "1 4 10\n" in run("distances", *zones, cwd=tmp_path).stdout
    assert run("closeness", *zones, "--measure", "farness", cwd=tmp_path).stdout == "1 0\n2 1\n3 5\n4 16\n"
    for command, flag in [("brandes", "--radii"), ("closeness", "--decay"), ("distances", "--cutoff")]:
        assert "counts hops" in run(command, "net.tntp", "-", flag, 2, cwd=tmp_path).stderr
        assert "counts hops" not in run(command, "net.tntp", "-", flag, 2, "--weighted", cwd=tmp_path).stderr


@pytest.mark.parametrize(
    ("name", "trips"), [("Anaheim", "Anaheim_trips.tntp"), ("ChicagoSketch", "ChicagoSketch_trips.tntp.xz")]
)
def test_flows_times_times_are_trips_times_distances(data, name, trips):
    graph = mpigraph.read(data / f"streets/{name}_net.tntp", weight_column="free_flow_time")
    table = side_files(graph, pytest.fail).trips(data / "streets" / trips)
    matrix = coo_array((table.weights, (table.tails(), table.heads)), (len(graph),) * 2)
    flows = scores_of(graph, True, trips=matrix, allow_zero=True, no_through="zones")
    far = mpigraph.pair_distances(graph, matrix.row + 1, matrix.col + 1, allow_zero=True, no_through="zones")
    assert flows @ graph.weights == pytest.approx(matrix.data @ far, rel=1e-12)
    changed = ~np.isclose(flows, scores_of(graph, True, trips=matrix, allow_zero=True))
    assert changed.sum() == (733 if name == "Anaheim" else 0)


@pytest.mark.parametrize("lanes", [0, 1, 16, 32, 64])
@pytest.mark.parametrize("seed", range(8))
def test_decay_by_hops(seed, lanes, monkeypatch):
    if lanes:
        monkeypatch.setattr(FORCED, "prepares", True)
        force_lanes(monkeypatch, lanes)
    random, directed, edges = np.random.default_rng(seed), seed % 2 == 1, seed % 4 > 1
    pairs = np.vstack([knotty_edges(random, 3 + 5 * seed), random.integers(0, 8 + 6 * seed, (20 * seed, 2))])
    graph, radii = Graph.from_edges(pairs, directed=directed), [3, np.inf]
    expected = by_definition(
        graph, {}, np.full((len(graph),) * 2, 1 / (2 - directed)), edges, False, (), 0.7, radii
    )
    assert_allclose(scores_of(graph, edges, decay=0.7, radii=radii), expected, rtol=1e-11)


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("origin,destination,year,amount\na,c,2020,30 cars\n", 2, "'30 cars' is not a number"),
        ("origin,destination,cars\na,c,30\n", 0, "warning: "),
        ("origin,destination,amount\n", 0, "lists no trips"),
        ("", 0, "lists no trips"),
    ],
)
def test_no_amount_is_guessed_in_silence(text, code, message, tmp_path):
    (tmp_path / "roads.txt").write_text("a b\nb c\n")
    (tmp_path / "trips.csv").write_text(text)
    done = run("brandes", tmp_path / "roads.txt", "-", "--trips", tmp_path / "trips.csv", code=code)
    assert message in done.stderr


def test_one_long_number_in_tntp_trips_takes_no_more_room_than_itself(tmp_path):
    graph = mpigraph.Graph.from_edges([(1, 2), (2, 3)])
    (tmp_path / "trips").write_text(
        "<END OF METADATA>\nOrigin 1\n" + "3 : 1;\n" * 3000 + f"3 : 2.{'0' * 9000};\n"
    )
    tracemalloc.start()
    try:
        trips = side_files(graph, print).trips(tmp_path / "trips")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert trips.weights.tolist() == [3002] and peak < 10**7  # each cell as long as the longest is 81 MB
