"""Starts mpigraph's commands for tests and scripts, always with a time limit."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from scripts.warm import run_in_fork

USES_FORKS = False  # the tests set it; a benchmark must count the start of a command
ROOT = Path(__file__).resolve().parent.parent
SETTINGS = {
    # Open MPI refuses root, and more ranks than cores, unless told otherwise.
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "PYTHONPATH": str(ROOT),
}


def mpiexec() -> str:
    """The launcher beside this Python, else the one on PATH."""
    folders = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    return shutil.which("mpiexec", path=folders) or "mpiexec"


def start(
    words: list[Any],
    ranks: int = 0,
    env: dict[str, str] | None = None,
    launcher: list[str] | None = None,
    **options: Any,
) -> Any:
    """Start `python WORDS`, under mpiexec unless `ranks` is 0. Pass the process to `finish`."""
    launcher = launcher or ([mpiexec(), "-n", str(ranks)] if ranks else [])
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(
        [*launcher, sys.executable, *map(str, words)],
        env={**os.environ, **SETTINGS, **(env or {})},
        encoding="utf-8",
        errors="replace",
        **{**pipes, **options},
    )


def finish(process: Any, timeout: float = 120) -> subprocess.CompletedProcess[str]:
    try:
        output, errors = process.communicate(timeout=timeout)
    except BaseException:
        process.terminate()  # a launcher passes this on to its ranks
        try:
            process.wait(5)
        finally:
            process.kill()
        raise
    return subprocess.CompletedProcess(process.args, process.returncode, output, errors)


def run(
    command: str, *words: Any, ranks: int = 0, timeout: float = 120, code: int | None = 0, **options: Any
) -> subprocess.CompletedProcess[str]:
    """Run `python -m mpigraph.COMMAND WORDS`, and insist on the exit code unless `code` is None."""
    module = f"mpigraph.{command}"
    if USES_FORKS and not ranks and set(options) <= {"cwd"}:
        done = run_in_fork(module, list(map(str, words)), os.environ | SETTINGS, options.get("cwd"), timeout)
    else:
        done = finish(start(["-m", module, *words], ranks, **options), timeout)
    if code is not None and done.returncode != code:
        raise AssertionError(f"{done.args} exited with {done.returncode}, not {code}:\n{done.stderr}")
    return done
