"""Ranks that do not share one job: other arguments, other graphs, or no command at all."""

import os
import signal
import sys
import warnings

import networkx as nx
import numpy as np
import pytest

import mpigraph
from mpigraph import InputError
from mpigraph.parallel.checkpoint import Checkpoint
from scripts.launch import finish, mpiexec, run, start
from tests.graphs import grid
from tests.parallel.test_launchers import GRAPH, under_hydra

RANK = "${PMI_RANK:-$OMPI_COMM_WORLD_RANK}"
BRANDES = f"{sys.executable} -m mpigraph.brandes"


def in_shells(line, folder, ranks=2, **options):
    """Starts `mpiexec sh -c LINE`."""
    return start([], launcher=[mpiexec(), "-n", str(ranks), "sh", "-c", line], cwd=folder, **options)


@pytest.fixture
def subjects(tmp_path):
    for rank in range(3):
        mpigraph.write(grid(2, 3 + rank), tmp_path / f"s{rank}.txt")
        (tmp_path / str(rank)).mkdir()
        mpigraph.write(grid(2, 3 + rank), tmp_path / str(rank) / "s.txt")
    return tmp_path


@pytest.mark.parametrize("ranks", [2, 3])
@pytest.mark.parametrize("line", [f"{BRANDES} s{RANK}.txt o{RANK}.txt", f"cd {RANK}; {BRANDES} s.txt o.txt"])
def test_ranks_with_different_jobs_are_refused(subjects, line, ranks):
    done = finish(in_shells(line, subjects, ranks))
    assert done.returncode == 2 and done.stderr.count("--no-mpi") == 1
    assert not list(subjects.rglob("o*.txt"))


@pytest.mark.parametrize(("flag", "env"), [("--no-mpi", {}), ("", {"MPIGRAPH_NO_MPI": "1"})])
def test_without_mpi_each_process_does_its_own_job(subjects, flag, env):
    done = finish(in_shells(f"{BRANDES} s{RANK}.txt o{RANK}.txt {flag}", subjects, 3, env=env))
    assert done.returncode == 0, done.stderr
    for rank in range(3):
        assert (subjects / f"o{rank}.txt").read_text() == run(
            "brandes", subjects / f"s{rank}.txt", "-"
        ).stdout


def test_ranks_may_differ_in_their_threads(subjects):
    done = finish(in_shells(f"{BRANDES} s0.txt - --threads $((1 + {RANK}))", subjects))
    assert done.returncode == 0 and "2 ranks" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("call", ["os.system(line)", "subprocess.call(line.split())"])
def test_a_command_inside_an_mpi_program_works_alone(subjects, call):
    script = f"""if True:
        import os, subprocess
        from mpi4py import MPI
        line = "{BRANDES} s#.txt o#.txt".replace("#", str(MPI.COMM_WORLD.rank))
        assert MPI.COMM_WORLD.allreduce({call}) == 0
    """
    done = finish(start(["-c", script], ranks=2, cwd=subjects))
    assert done.returncode == 0 and done.stderr.count("works alone") == 2, done.stderr
    assert (subjects / "o1.txt").read_text() == run("brandes", subjects / "s1.txt", "-").stdout


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_rank_that_waits_says_so_and_takes_signals(tmp_path, number):
    line = f"if [ {RANK} = 0 ]; then echo $$; exec {BRANDES} {GRAPH} -; else exec sleep 60; fi"
    job = in_shells(line, tmp_path, env={"MPIEXEC_TIMEOUT": "50"})
    try:
        process = int(job.stdout.readline())
        assert "waiting for the other ranks" in job.stderr.readline()
        os.kill(process, number)
        assert finish(job, 20).returncode != 0
    finally:
        job.terminate()


@pytest.mark.mpi
@pytest.mark.usefixtures("prepared")
def test_rank_0s_settings_reach_all_ranks(comm, tmp_path):
    graph, is_root = grid(20, 20), comm is None or comm.rank == 0
    settings = {"checkpoint": tmp_path / "state", "checkpoint_every": 1e-6, "threads": 1} if is_root else {}
    for measure in (
        mpigraph.betweenness,
        lambda *graph, **team: mpigraph.distance_stats(*graph, **team).farness,
    ):
        found = measure(graph if is_root else None, comm=comm, **settings)
        assert np.array_equal(found, measure(graph))


@pytest.mark.mpi
@pytest.mark.parametrize("bad", [{"checkpoint": 7}, {"checkpoint": "-"}, {"threads": 0}])
def test_a_bad_setting_on_rank_0_is_raised_everywhere(comm, bad):
    settings = bad if comm is None or comm.rank == 0 else {}
    with pytest.raises(InputError):
        mpigraph.betweenness(grid(3, 3), comm=comm, **settings)


@pytest.mark.mpi
@pytest.mark.parametrize(
    "measure",
    [
        mpigraph.betweenness,
        mpigraph.diameter,
        lambda graph, comm: mpigraph.shortest_paths(graph, 0, comm=comm),
    ],
)
def test_a_rank_with_another_graph_is_warned(comm, measure):
    rank, size = (comm.rank, comm.size) if comm else (0, 1)
    with warnings.catch_warnings(record=True, action="always") as caught:
        measure(grid(3, 4), comm=comm)
        assert not caught
        measure(grid(4, 3) if rank == 1 else grid(3, 4), comm=comm)
    assert ["rank 1 passed another graph" in str(it.message) for it in caught] == [True] * (
        size > 1 and rank < 2
    )


@under_hydra
def test_a_second_command_under_one_launcher_gets_advice(subjects):
    done = finish(in_shells(f"{BRANDES} s0.txt a.txt && {BRANDES} s0.txt b.txt", subjects))
    assert done.returncode == 2 and "an mpiexec of its own" in done.stderr and (subjects / "a.txt").exists()


def test_ranks_with_streams_of_their_own_get_a_warning(subjects):
    done = finish(in_shells(f"{BRANDES} s0.txt - --quiet > o{RANK}.txt", subjects))
    assert "rank 1 has a stream of its own" in done.stderr and "--no-mpi" in done.stderr


@pytest.mark.mpi
def test_ranks_with_different_graphs_for_networkx_work_alone(comm):
    rank, size = (comm.rank, comm.size) if comm else (0, 1)
    graph = nx.path_graph(9) if rank else nx.cycle_graph(7)
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert nx.center(graph, backend="mpigraph", comm=comm) == nx.center(graph)
    assert any("different graphs" in str(it.message) for it in caught) == (size > 1)


def test_two_jobs_with_one_checkpoint_do_not_destroy_each_others_work(tmp_path):
    said = []
    first, second = (Checkpoint(tmp_path / "state", 60, said.append) for _ in range(2))
    first.open({"graph": 1})
    second.open({"graph": 2})
    for checkpoint in (first, second, first):
        checkpoint.save()
    second.remove()
    assert ["its own checkpoint" in it for it in said] == [True]
    assert Checkpoint(tmp_path / "state", 60, said.append).open({"graph": 1}) == {"graph": 1}
    first.remove()
    assert not list(tmp_path.iterdir())
