"""Makes the suite run on a dirty heap, as `pytest` and as `mpiexec -n P pytest`.

Under mpiexec every rank runs the tests marked `mpi`, the others are dealt out among the ranks, and the first
failure ends the whole run: the other ranks might otherwise wait in a collective for ever.
"""

import gc
import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from scripts import launch
from scripts.dirty_heap import dirty_the_heap

dirty_the_heap()  # before any kernel is imported

from mpigraph.core.host.vectors import available_paths  # noqa: E402
from mpigraph.engine.plans import FORCED  # noqa: E402
from mpigraph.parallel.world import World  # noqa: E402

WORLD = World()
launch.USES_FORKS = True
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # or its idle threads spin at the start of each command

# Commands that the tests start must not take themselves for ranks of this job.
for name in list(os.environ):
    inherited = name.startswith(
        ("PMI_", "PMIX_", "HYDI_", "HYDRA_", "MPI_LOCAL", "OMPI_", "PRTE_", "SLURM_", "PALS_")
    )
    if inherited and not any(word in name for word in ("ALLOW_RUN_AS_ROOT", "rmaps")):
        del os.environ[name]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# Hypothesis also draws constants from whichever of our modules are loaded, so that a test's examples would
# depend on the tests that ran before it. It has no setting for this.
providers.is_local_module_file = lambda _: False


@pytest.hookimpl(tryfirst=True)
def pytest_configure(config):
    config.option.with_mpi = WORLD.comm is not None


def pytest_ignore_collect(collection_path, config):
    """Importing a file takes longer than seeing that it has no test for all ranks."""
    if config.option.markexpr == "mpi" and collection_path.match("test_*.py"):
        return "mark.mpi" not in collection_path.read_text(encoding="utf-8") or None
    return None


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    together = [item for item in items if item.get_closest_marker("mpi")]
    alone = [item for item in items if not item.get_closest_marker("mpi")]
    if WORLD.comm is None:
        for item in together:  # they run on a team of one, where pytest-mpi would skip them
            item.own_markers = [marker for marker in item.own_markers if marker.name != "skip"]
    items[:] = together + alone[WORLD.rank :: WORLD.size]


def pytest_collection_finish():
    gc.freeze()  # the modules and the tests stay, so no collection of garbage need look at them


def pytest_runtest_logreport(report):
    if report.failed and WORLD.size > 1:
        print(f"\nFAILED on rank {WORLD.rank}: {report.nodeid}\n{report.longreprtext}", file=sys.stderr)
        WORLD.abort(1)


pytest_collectreport = pytest_runtest_logreport


def pytest_sessionfinish(session, exitstatus):
    WORLD.barrier()
    if exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED and not WORLD.is_root:
        session.exitstatus = 0  # fewer tests than ranks


@pytest.fixture
def comm():
    """The communicator of a test marked `mpi`; None in a plain run."""
    return WORLD.comm


@pytest.fixture(scope="session")
def data():
    """The folder of real graphs."""
    if not os.environ.get("MPIGRAPH_DATA"):
        pytest.skip("MPIGRAPH_DATA is not set")
    return Path(os.environ["MPIGRAPH_DATA"]).resolve()


@pytest.fixture(params=available_paths())
def each_vector_path(request, monkeypatch):
    monkeypatch.setenv("MPIGRAPH_SIMD", request.param)


@pytest.fixture
def prepared(monkeypatch):
    """Makes even a small job take the way of a large one: reductions, the planner and the queue."""
    monkeypatch.setattr(FORCED, "prepares", True)


@pytest.fixture
def sampled(monkeypatch):
    """Makes `epsilon` sample even where the exact job is cheaper."""
    monkeypatch.setattr("mpigraph.brandes.estimate.paths.sampling_cost", lambda _: 0)
