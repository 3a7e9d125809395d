import resource
import shutil
import signal
import sys
import threading
import time
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import mpigraph
from mpigraph import Graph, InputError
from mpigraph.brandes import exact, reduce
from mpigraph.brandes.estimate import paths
from mpigraph.engine import costs
from mpigraph.engine.plans import Method
from mpigraph.hierarchy import tree
from mpigraph.montecarlo import rounds
from mpigraph.parallel.checkpoint import Checkpoint, layout
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.stealing import Share
from mpigraph.parallel.sums import ExactSums
from mpigraph.parallel.team import Stopped
from scripts import faults
from scripts.launch import finish, run, start
from tests.brandes.oracle import by_igraph
from tests.brandes.support import force, force_lanes, force_sweep, scores_of
from tests.graphs import grid, knotty_edges, long_job, random_graph
from tests.parallel.saved_work import add_to_first_sum, marked
from tests.support import STORED

pytestmark = pytest.mark.usefixtures("prepared", "sampled")

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="finds ranks through /proc")


def knotty(directed):
    random = np.random.default_rng(4)
    pairs = np.vstack([knotty_edges(random, 150), random.integers(0, 90, (200, 2))])
    return Graph.from_edges(pairs, random.integers(1, 5, len(pairs)), directed=directed)


def interrupt(job, after):
    """Run `job` until more than that many chunks are done, as if SIGUSR1 came then.

    The workers wait there, so that a slow main thread does not let them run on.
    """
    take, taken, resting = Share.take, [], threading.Event()

    def take_or_rest(share):
        if len(taken) > after:
            resting.set()
            while not share._closed:
                time.sleep(0.001)
        if (chunk := take(share)) is not None:
            taken.append(chunk)
        return chunk

    def is_due(checkpoint, _):
        checkpoint.is_asked_to_stop = resting.is_set()
        return checkpoint.is_asked_to_stop

    with pytest.MonkeyPatch.context() as patch, pytest.raises(Stopped):
        patch.setattr(Share, "take", take_or_rest)
        patch.setattr(Checkpoint, "is_due", is_due)
        job()


@pytest.fixture
def small_chunks(monkeypatch):
    force(monkeypatch, without=Method.SWEEP, chunk_cost=500)


@pytest.fixture
def saved(tmp_path, small_chunks):
    interrupt(lambda: scores_of(knotty(False), checkpoint=tmp_path / "state"), 2)
    return tmp_path / "state"


@given(st.lists(st.integers(0, 40), unique=True), st.integers(0, 45), st.integers(1, 7))
def test_a_ledger_is_a_set_of_units(units, last, size):
    ledger = Ledger(ExactSums(0))
    for part in np.array_split(np.array(units, np.int64), 3):
        ledger.tick(part, part + 1)
    assert np.flatnonzero(ledger.is_done(np.arange(50))).tolist() == sorted(units)
    ranges = [range(*row) for row in ledger.open_chunks(last, size)]
    assert [unit for chunk in ranges for unit in chunk] == sorted(set(range(last)) - set(units))
    assert all(0 < len(chunk) <= size for chunk in ranges)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"weighted": True},
        {"edges": True},
        {"cutoff": 4},
        {"samples": 250, "seed": 1},
        {"epsilon": 0.01, "seed": 1},
    ],
)
def test_a_resumed_job_gives_the_same_bytes(tmp_path, small_chunks, directed, options):
    graph, path = knotty(directed), tmp_path / "state"
    for after in (1, 6 if "epsilon" in options else 1):
        interrupt(lambda: scores_of(graph, checkpoint=path, **options), after)
    resumed = scores_of(graph, checkpoint=path, **{**options, "seed": None, "threads": 2})
    assert resumed.tobytes() == scores_of(graph, **options).tobytes()
    assert not path.exists()


@pytest.mark.parametrize("directed", [False, True])
def test_a_checkpoint_outlives_the_tuning(tmp_path, small_chunks, monkeypatch, directed):
    graph, path = knotty(directed), tmp_path / "state"
    with pytest.MonkeyPatch.context() as other_release:
        other_release.setattr(exact, "merge_twins", lambda split: split)
        other_release.setattr(reduce, "fold_pendants", reduce.unreduced)
        force_lanes(other_release, 1)
        interrupt(lambda: scores_of(graph, checkpoint=path), 20)
    force_lanes(monkeypatch, 16)
    interrupt(lambda: scores_of(graph, checkpoint=path), 2)
    force_lanes(monkeypatch, 32)
    assert_allclose(scores_of(graph, checkpoint=path), by_igraph(graph), rtol=1e-11)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("options", [{}, {"weighted": True, "edges": True}, {"cutoff": 4, "endpoints": True}])
def test_a_sweep_resumes_in_any_order(tmp_path, monkeypatch, directed, options):
    force_sweep(monkeypatch)
    graph, path = knotty(directed), tmp_path / "state"
    unbroken = scores_of(graph, **options)
    interrupt(lambda: scores_of(graph, checkpoint=path, **options), 1)
    assert 64 <= max(ledger.count() for ledger in Checkpoint(path, 60, print)._read()[1].values())
    copies = [shutil.copy(path, tmp_path / name) for name in "ab"]
    assert scores_of(graph, checkpoint=path, threads=2, **options).tobytes() == unbroken.tobytes()
    shuffled = np.random.default_rng(1).permutation
    monkeypatch.setattr(tree, "shallow_order", lambda csr, *_: shuffled(csr.num_vertices).astype(np.int32))
    assert_allclose(scores_of(graph, checkpoint=copies[0], **options), unbroken, rtol=1e-11)
    monkeypatch.setattr(costs, "spare_bytes", lambda _: 0)
    assert_allclose(scores_of(graph, checkpoint=copies[1], **options), unbroken, rtol=1e-11)


@pytest.mark.parametrize("sweeps", [False, True])
def test_a_resumed_job_does_not_repeat_its_work(saved, sweeps, monkeypatch):
    if sweeps:
        force_sweep(monkeypatch)
    marked(saved, saved, add_to_first_sum(2000))
    assert (scores_of(knotty(False), checkpoint=saved) - scores_of(knotty(False)))[0] == pytest.approx(1000)


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        (grid(3, 3), {}, "another graph"),
        (knotty(False), {"weighted": True}, "weighted false, not true"),
        (knotty(False), {"cutoff": 3}, "cutoff"),
        (knotty(False), {"sources": [1]}, "other sources"),
    ],
)
def test_another_jobs_checkpoint_is_refused_and_kept(saved, graph, options, cause):
    before = saved.read_bytes()
    with pytest.raises(InputError, match=cause):
        scores_of(graph, checkpoint=saved, **options)
    assert saved.read_bytes() == before


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: data[:-1], "damaged"),
        (lambda data: data[:900] + bytes([data[900] ^ 1]) + data[901:], "damaged"),
        (lambda data: b"", "not an mpigraph checkpoint"),
        (lambda data: data[:8] + b"\3" + data[9:], "newer"),
    ],
)
def test_a_damaged_checkpoint_is_refused_and_kept(saved, damage, cause):
    saved.write_bytes(damaged := damage(saved.read_bytes()))
    with pytest.raises(InputError, match=cause):
        scores_of(knotty(False), checkpoint=saved)
    assert saved.read_bytes() == damaged


STORED_JOBS = {
    "blocks-v1": (False, {}),
    "sources-v1": (True, {}),
    "edges-v1": (False, {"edges": True, "weighted": True}),
    "samples-v1": (False, {"samples": 80, "seed": 1}),
    "halved-v1": (False, {}),
    "reversed-v1": (True, {"edges": True, "targets": slice(None, None, 3)}),
    "halved-v2": (False, {}),
    "reversed-v2": (True, {"edges": True, "targets": slice(None, None, 3)}),
}


@pytest.mark.parametrize("name", STORED_JOBS)
@pytest.mark.parametrize("sweeps", [False, True])
def test_a_stored_checkpoint_resumes_with_its_work(tmp_path, name, sweeps, monkeypatch):
    directed, options = STORED_JOBS[name]
    graph = mpigraph.read(STORED / "checkpoint-graph.txt", directed=directed)
    options = {key: graph.labels[it] if key == "targets" else it for key, it in options.items()}
    expected = scores_of(graph, **options)
    expected[0] += 2000 if directed else 1000
    if sweeps:
        force_sweep(monkeypatch)
    path = marked(STORED / f"{name}.checkpoint", tmp_path / "state", add_to_first_sum(2000))
    assert_allclose(scores_of(graph, checkpoint=path, **options), expected, rtol=1e-11)


def test_a_stored_band_resumes_with_its_work(tmp_path):
    graph = mpigraph.read(STORED / "checkpoint-graph.txt", directed=False)
    job = partial(scores_of, graph, source_weights=np.where(np.arange(len(graph)) % 9, 1, 1e-20))
    path = marked(STORED / "bands-v1.checkpoint", tmp_path / "state", add_to_first_sum(1 << 50))
    resumed, unbroken = job(checkpoint=path), job()
    assert resumed[0] > unbroken[0] + 1
    assert_allclose(resumed[1:], unbroken[1:], rtol=1e-11)


def test_results_of_another_shape_are_refused(saved):
    job, ledgers = Checkpoint(saved, 60, print)._read()
    ledgers["scores"].results = ExactSums(3)
    layout.write(saved, job, ledgers)
    with pytest.raises(InputError, match="wrong shape"):
        scores_of(knotty(False), checkpoint=saved)


def test_progress_goes_on_from_the_saved_work(saved):
    shares = []
    scores_of(knotty(False), checkpoint=saved, progress=lambda done, total: shares.append(done / total))
    assert 0 < shares[0] and shares == sorted(shares) and shares[-1] == 1


@pytest.mark.mpi
def test_a_signal_to_the_last_rank_alone_stops_all(comm, tmp_path, monkeypatch):
    is_last = comm is None or comm.Get_rank() == comm.Get_size() - 1

    def is_due(checkpoint, _):
        checkpoint.is_asked_to_stop |= is_last
        return checkpoint.is_asked_to_stop

    monkeypatch.setattr(Checkpoint, "is_due", is_due)
    with pytest.raises(Stopped):
        scores_of(knotty(False), comm=comm, checkpoint=tmp_path / "state")


def test_stored_paths_are_not_sampled_again(tmp_path, monkeypatch):
    drawn, sampler = [], paths.PathSampler

    def spy(job, first_key):
        sample = sampler(job, first_key)
        return lambda first, last: drawn.append(last - first) or sample(first, last)

    monkeypatch.setattr(paths, "PathSampler", spy)
    estimate = partial(
        scores_of, mpigraph.read(STORED / "checkpoint-graph.txt", directed=False), epsilon=0.02, seed=1
    )
    unbroken, all_paths = estimate(), sum(drawn)
    drawn.clear()
    assert (
        estimate(checkpoint=shutil.copy(STORED / "epsilon-v1.checkpoint", tmp_path)).tobytes()
        == unbroken.tobytes()
    )
    assert sum(drawn) == all_paths - 520 - 512


@pytest.fixture
def runs_done(monkeypatch):
    done, terms = [], rounds.terms
    monkeypatch.setattr(rounds, "terms", lambda values: done.append(len(values)) or terms(values))
    return done


@pytest.mark.parametrize("options", [{"runs": 3000}, {"runs": 200, "precision": 0.002}])
def test_resumed_runs_give_the_same_estimates(tmp_path, options, runs_done):
    simulate = partial(mpigraph.simulate_paths, 30, [0.2, 0.4], **options)
    for after in (3, 10):
        interrupt(partial(simulate, seed=5, threads=1, checkpoint=tmp_path / "state"), after)
    with pytest.raises(InputError, match="seed 5, not 6"):
        simulate(seed=6, checkpoint=tmp_path / "state")
    resumed = simulate(threads=2, checkpoint=tmp_path / "state")
    assert sum(runs_done) == sum(row.runs for row in resumed)
    assert resumed == simulate(seed=5)


def test_stored_runs_are_not_repeated(tmp_path, runs_done):
    simulate = partial(mpigraph.simulate_paths, 30, [0.2, 0.4], runs=400)
    resumed = simulate(checkpoint=shutil.copy(STORED / "runs-v1.checkpoint", tmp_path))
    assert sum(runs_done) == 2 * 400 - 400 - 150 and resumed == simulate(seed=5)


def test_a_full_disk_keeps_the_last_checkpoint(tmp_path, saved):
    mpigraph.write(knotty(False), tmp_path / "in.mpg")
    before = saved.read_bytes()
    done = run(
        "brandes", tmp_path / "in.mpg", tmp_path / "out.txt", "--checkpoint", saved, code=2,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)),
    )  # fmt: skip
    assert "warning:" in done.stderr and "out.txt: cannot write" in done.stderr
    assert saved.read_bytes() == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.mpg", "state"]


@pytest.mark.parametrize(("number", "ranks"), [(signal.SIGUSR1, 2), (signal.SIGTERM, 0), (signal.SIGTERM, 3)])
def test_a_signal_saves_at_once(tmp_path, number, ranks):
    mpigraph.write(long_job(), tmp_path / "in.mpg")
    words = [
        "-m",
        "mpigraph.brandes",
        tmp_path / "in.mpg",
        tmp_path / "out.txt",
        "--checkpoint",
        tmp_path / "state",
    ]
    job = start(words, ranks)
    job.stderr.readline()  # the summary of the input: every rank is up
    job.send_signal(number)
    done = finish(job, 30)
    assert done.returncode == 75 and done.stderr.count("run the same command again") == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.mpg", "state"]


@on_linux
def test_killed_ranks_lose_nothing(tmp_path):
    mpigraph.write(random_graph(8000, 40000, False), tmp_path / "in.mpg")
    assert "3 kills" in faults.kill_and_resume(["brandes", tmp_path / "in.mpg", "OUT"], tmp_path, 3)


@on_linux
def test_a_rank_out_of_memory_ends_the_job(tmp_path):
    mpigraph.write(random_graph(20000, 80000, False), tmp_path / "in.mpg")
    ended = faults.out_of_memory(tmp_path / "in.mpg", tmp_path)
    assert ended.startswith(("rank 1 ran out of memory", "Abort"))
