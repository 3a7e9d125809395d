"""Runs commands in forks of a process that has the libraries loaded, since loading is most of a test's time.

A fork has its own arguments, environment, folder, streams and exit code. It does not show how a command
starts or how Python shuts down, so the manual's commands, all jobs under MPI and whatever calls
`launch.start` get a new process.
"""

import gc
import json
import os
import runpy
import signal
import subprocess
import sys
import tempfile
import traceback
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

_LOADED = """mpigraph.cli.command mpigraph.cli.scores mpigraph.brandes.scores scipy.sparse scipy.spatial
    pandas pyarrow shapely pyproj pyogrio geopandas matplotlib.figure openpyxl""".split()
_STREAMS = ("stdout", "stderr")


def run_in_fork(
    module: str, words: list[str], env: dict[str, str], cwd: Any, timeout: float
) -> subprocess.CompletedProcess[str]:
    server = _server()
    with tempfile.TemporaryDirectory() as folder:
        order = [module, words, env, os.fspath(cwd or Path.cwd()), timeout, folder]
        print(json.dumps(order), file=server.stdin, flush=True)
        try:
            code = int(server.stdout.readline())
        except BaseException:  # or the next command would get this one's answer
            _server.cache_clear()
            raise
        output, errors = (Path(folder, name).read_text("utf-8", "replace") for name in _STREAMS)
    if code == -signal.SIGALRM:
        raise subprocess.TimeoutExpired([module, *words], timeout, output, errors)
    return subprocess.CompletedProcess([module, *words], code, output, errors)


@cache
def _server() -> Any:
    """It ends with its input, and so with this process."""
    words, root = [sys.executable, "-m", __name__], Path(__file__).parent.parent
    return subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=root)


def _serve() -> None:
    for name in _LOADED:
        with suppress(ImportError):
            import_module(name)
    gc.freeze()  # or each fork would copy the pages that its collections of garbage touch
    for line in sys.stdin:
        if not (fork := os.fork()):
            _become(*json.loads(line))
        print(os.waitstatus_to_exitcode(os.waitpid(fork, 0)[1]), flush=True)


def _become(
    module: str, words: list[str], env: dict[str, str], cwd: str, timeout: float, folder: str
) -> NoReturn:
    signal.setitimer(signal.ITIMER_REAL, timeout)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    for descriptor, name in enumerate(_STREAMS, 1):
        os.dup2(os.open(Path(folder, name), os.O_WRONLY | os.O_CREAT | os.O_APPEND), descriptor)
    os.environ.clear()
    os.environ.update(env)
    os.chdir(cwd)
    sys.argv[1:], code = words, 0
    try:
        runpy.run_module(module, run_name="__main__", alter_sys=True)
    except SystemExit as leaving:
        code = int(leaving.code or 0)
    except BaseException:
        traceback.print_exc()
        code = 1
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(code)


if __name__ == "__main__":
    _serve()
