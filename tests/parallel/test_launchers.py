"""Launchers, schedulers and the limits that they set."""

import json
import os
import signal
import subprocess
import sys
import threading

import pytest

import mpigraph
from mpigraph.core.host import resources
from mpigraph.parallel.launcher import this_launch
from scripts.launch import ROOT, finish, mpiexec, run, start
from tests.graphs import long_job

GRAPH = ROOT / "examples" / "bridge.txt"
STEP = {"SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "0"}
PARENT = {"SLURM_TASK_PID": str(os.getpid())}
under_hydra = pytest.mark.skipif(
    "HYDRA" not in subprocess.getoutput(f"{mpiexec()} --version"), reason="needs MPICH's mpiexec"
)


@pytest.mark.parametrize(
    "env",
    [
        {"SLURM_STEP_NUM_TASKS": "1", "SLURM_PROCID": "0"},
        {"SLURM_STEP_NUM_TASKS": "1", "PMIX_RANK": "0", **PARENT},
        {"SLURM_STEP_NUM_TASKS": "1", "PMI_RANK": "0", "PMI_SIZE": "1", **PARENT},
        {**STEP, **PARENT, "SLURM_PTY_PORT": "1"},
        {**STEP, **PARENT, "SLURM_STEP_ID": "4294967290"},
        {**STEP, **PARENT, "JUPYTERHUB_USER": "me"},
        {**STEP, **PARENT, "SLURM_PTY_PORT": "1", "PALS_RANKID": "0"},
        {"SLURM_STEP_NUM_TASKS": "1", "PALS_RANKID": "0", "PMI_RANK": "0", "PMI_SIZE": "1", **PARENT},
    ],
)
def test_a_lone_process_in_a_step_uses_its_cores_and_no_mpi(tmp_path, env):
    script = "import sys; sys.modules['mpi4py'] = None; from mpigraph.brandes.__main__ import main; main()"
    done = finish(start(["-c", script, GRAPH, "-", "--report", tmp_path / "r.json"], env=env))
    assert done.returncode == 0, done.stderr
    assert json.loads((tmp_path / "r.json").read_text())["threads"] == resources.usable_cores()


@under_hydra
@pytest.mark.parametrize(
    "env",
    [
        {**STEP, **PARENT},
        {**STEP, "SLURM_PROCID": "2", "SLURM_PTY_PORT": "1"},
        {**STEP, **PARENT, "PMIX_RANK": "0"},
        {"PMIX_RANK": "0"},
        {"PALS_RANKID": "1"},
        {**STEP, "SLURM_PROCID": "1", "PALS_RANKID": "1"},
        {**STEP, **PARENT, "SLURM_PTY_PORT": "1", "PALS_RANKID": "0", "PALS_LOCAL_SIZE": "2"},
        {"PALS_RANKID": "0", "PALS_LOCAL_SIZE": "2"},
    ],
)
def test_ranks_that_mpi_does_not_join_are_refused(tmp_path, env):
    done = run("brandes", GRAPH, tmp_path / "out.txt", env=env, code=2, start_new_session=True)
    assert "--mpi=pmi2" in done.stderr and not list(tmp_path.iterdir())


def test_help_needs_no_mpi():
    assert (
        "usage"
        in run("info", "--help", env={**STEP, **PARENT, "PMIX_RANK": "0"}, start_new_session=True).stdout
    )


@under_hydra
@pytest.mark.parametrize("flags", [[], ["-pmi-port"]])
def test_mpiexec_in_a_slurm_shell_makes_one_job(flags):
    env = {**STEP, **PARENT, "SLURM_PTY_PORT": "1"}
    done = run("brandes", GRAPH, "-", env=env, launcher=[mpiexec(), "-launcher", "fork", *flags, "-n", "2"])
    assert done.stderr.count("on 2 ranks") == 1 and done.stdout == run("brandes", GRAPH, "-").stdout


def test_the_task_itself_is_launched_whatever_it_inherits(monkeypatch):
    for name, value in {**STEP, **PARENT, "SLURM_PTY_PORT": "1"}.items():
        monkeypatch.setenv(name, value)
    assert this_launch().size == 4


def test_signals_during_the_shutdown_leave_the_exit_code(tmp_path):
    mpigraph.write(long_job(), tmp_path / "in.mpg")
    job = start(["-m", "mpigraph.brandes", tmp_path / "in.mpg", "-", "--checkpoint", tmp_path / "state"])
    job.stderr.readline()
    for _ in range(60_000):
        job.send_signal(signal.SIGTERM)
        if job.poll() is not None:
            break
        threading.Event().wait(0.0005)
    assert finish(job, 5).returncode == 75


@under_hydra
def test_standard_input_under_hydra_warns_and_a_named_pipe_works(tmp_path):
    with GRAPH.open() as small:
        assert "mkfifo" in run("info", "-", ranks=2, stdin=small).stderr
    os.mkfifo(pipe := tmp_path / "edges")
    content = "".join(f"{v} {v + 1}\n" for v in range(50_000))
    threading.Thread(target=pipe.write_text, args=[content], daemon=True).start()
    assert "50,000 edges" in run("info", pipe, ranks=2).stderr


@pytest.mark.skipif(sys.platform != "linux", reason="binds a process")
def test_more_threads_than_cores_get_a_warning():
    def bind():
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

    assert (
        "warning: 2 threads share 1 core;"
        in run("brandes", GRAPH, "-", "--threads", 2, preexec_fn=bind).stderr
    )
    assert "warning" not in run("brandes", GRAPH, "-", "--threads", 1, preexec_fn=bind).stderr


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        (
            "0::/slurm/job/step",
            {
                "slurm/job/memory.max": "5000",
                "slurm/job/step/memory.max": "max",
                "slurm/cpu.max": "50000 100000",
            },
        ),
        ("0::/", {"memory.max": "5000", "cpu.max": "100000 100000"}),
        (
            "4:memory:/a/b\n2:cpu,cpuacct:/a",
            {
                "memory/a/b/memory.limit_in_bytes": "5000",
                "cpu,cpuacct/a/cpu.cfs_quota_us": "10",
                "cpu,cpuacct/a/cpu.cfs_period_us": "10",
            },
        ),
    ],
)
def test_limits_in_any_control_group_count(tmp_path, monkeypatch, membership, files):
    for name, content in {**files, "own": membership}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content + "\n")
    monkeypatch.setattr(resources, "MOUNTS", tmp_path)
    monkeypatch.setattr(resources, "MEMBERSHIP", tmp_path / "own")
    assert (resources.usable_memory(), resources.usable_cores()) == (5000, 1)
