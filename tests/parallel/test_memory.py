"""A job takes fewer threads, or refuses, rather than be killed."""

import resource
import sys
import threading

import numpy as np
import pytest

import mpigraph
from mpigraph import InputError
from mpigraph.core.host import resources
from mpigraph.parallel import threads
from mpigraph.parallel.driver import Driver, Work
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.sums import ExactSums
from mpigraph.parallel.team import team_of
from scripts.launch import ROOT, finish, run, start
from tests.graphs import long_job, random_graph

HELD = 100 << 20


@pytest.fixture
def allow(tmp_path, monkeypatch):
    """Sets a control group's limit: what each rank holds already, and so many bytes more in all."""
    monkeypatch.setattr(resources, "MOUNTS", tmp_path)
    monkeypatch.setattr(threads, "held_memory", lambda: HELD)
    return lambda spare, ranks=1: (tmp_path / "memory.max").write_text(str(ranks * HELD + spare))


def threads_used(driver, bytes_a_thread):
    seen, ledger = set(), Ledger(ExactSums(1))

    def kernel(_):
        seen.add(threading.get_ident())
        return lambda *_: threading.Event().wait(0.02) or (np.zeros(1, np.int64), np.ones(1))

    driver.add_up(Work(kernel, None, np.c_[0:12, 1:13], bytes_a_thread), ledger)
    assert ledger.results.floats() == [12]
    return len(seen)


@pytest.mark.parametrize(("spare", "expected"), [(1000, 3), (250, 2), (101, 1)])
def test_no_more_threads_run_than_fit_the_control_group(allow, spare, expected):
    allow(spare << 20)
    notes = []
    assert threads_used(Driver(threads=3, note=notes.append), 100 << 20) == expected
    assert [it.partition(":")[0] for it in notes] == [f"using {expected} of 3 threads"] * (expected < 3)


@pytest.mark.mpi
def test_the_ranks_of_a_host_share_its_memory(comm, monkeypatch):
    with team_of(comm) as team:
        monkeypatch.setattr(threads, "held_memory", lambda: HELD)
        monkeypatch.setattr(
            "mpigraph.core.host.resources.memory_limits", lambda: [(team.size * HELD + 7 * HELD, "g")]
        )
        assert threads.threads_that_fit(9, HELD, team) == {1: 6, 2: 3, 3: 2}.get(team.size, 1)
        with pytest.raises(InputError, match="one thread needs"):
            threads.threads_that_fit(1, 8 * HELD // team.size, team)


@pytest.mark.parametrize(
    "job",
    [
        lambda graph: mpigraph.betweenness(graph),
        lambda graph: mpigraph.edge_betweenness(graph),
        lambda graph: mpigraph.betweenness(graph, epsilon=0.05, seed=1),
        lambda graph: mpigraph.distance_stats(graph),
        lambda graph: mpigraph.distance_matrix(
            graph, sources=graph.labels[:3000], targets=graph.labels[:3000]
        ),
    ],
)
def test_every_job_says_what_a_thread_needs(allow, job):
    graph = long_job()
    allow(5 << 20)
    with pytest.raises(InputError, match="one thread needs"):
        job(graph)


def test_monte_carlo_heeds_the_control_group(allow):
    allow(0)
    with pytest.raises(InputError, match="one run needs"):
        mpigraph.simulate_paths(4000, 0.9, runs=1)


@pytest.mark.parametrize("allowed", [0, 2])
def test_threads_that_cannot_start_are_done_without(monkeypatch, allowed):
    start, left, notes = threading.Thread.start, iter(range(allowed)), []

    def start_a_few(thread):
        if next(left, None) is None:
            raise RuntimeError("can't start new thread")
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", start_a_few)
    if allowed:
        assert threads_used(Driver(threads=5, note=notes.append), 0) == allowed
        assert notes == ["using 2 of 5 threads: the system will start no more"]
    else:
        with pytest.raises(InputError, match="ulimit"):
            threads_used(Driver(threads=5), 0)


@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space")
def test_many_threads_under_ulimit_give_the_same_scores(tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

    mpigraph.write(random_graph(9000, 40_000, directed=True), tmp_path / "g.mpg")
    words = ["brandes", tmp_path / "g.mpg", "-"]
    done = run(*words, "--threads", 500, preexec_fn=limit, env={"OPENBLAS_NUM_THREADS": "1"})
    assert "of 500 threads" in done.stderr and "x 500 threads" not in done.stderr
    assert done.stdout == run(*words).stdout


@pytest.mark.parametrize(
    ("error", "is_memory"),
    [
        ("MemoryError()", True),
        ("ImportError('hops.so: failed to map segment from shared object')", True),
        ("OSError(12, 'Cannot allocate memory')", True),
        ("ImportError('hops.so: undefined symbol')", False),
    ],
)
def test_a_kernel_that_cannot_be_loaded_for_lack_of_memory_says_so(error, is_memory):
    script = f"""if True:
        import mpigraph.brandes.__main__ as command
        def score(*_):
            raise {error}
        command.score = score
        command.main(["examples/bridge.txt", "-"])
    """
    done = finish(start(["-c", script], cwd=ROOT))
    assert done.returncode == 1
    assert ("ran out of memory" in done.stderr) == ("Traceback" not in done.stderr) == is_memory
