"""Runs trials in a process of their own, so that a crash or a hang ends only one trial."""

import faulthandler
import multiprocessing
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from scripts.dirty_heap import dirty_the_heap

Event = tuple[str, str]  # its kind, and a text


class Worker:
    """In the process, `make_runner(tell)` gives the function that runs a trial and tells its events."""

    def __init__(self, make_runner: Callable[..., Any], patience: float) -> None:
        self._make_runner, self.patience = make_runner, patience
        self._process: Any = None

    def run(self, *trial: int) -> Iterator[Event]:
        if self._process is None:
            self._start()
        deadline = time.monotonic() + self.patience
        try:
            self._pipe.send(trial)
            while self._pipe.poll(max(deadline - time.monotonic(), 0)):
                if (event := self._pipe.recv()) is None:
                    return
                yield event
            fault = f"it hangs: no end after {self.patience:g} s"
        except (EOFError, ConnectionError):
            self._process.join()
            code = self._process.exitcode
            fault = f"it crashes: {signal.Signals(-code).name if code < 0 else f'exit code {code}'}"
        self.stop()
        yield "fault", fault

    def stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.join()
            self._pipe.close()
            self._process = None

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(self._make_runner, theirs), daemon=True)
        self._process.start()
        theirs.close()


def _serve(make_runner: Callable[..., Any], pipe: Any) -> None:
    faulthandler.enable()
    dirty_the_heap()
    lock = threading.Lock()  # each thread of a job tells of its kernels

    def tell(kind: str, text: str) -> None:
        with lock:
            pipe.send((kind, text))

    run_trial = make_runner(tell)
    with suppress(EOFError, KeyboardInterrupt):
        while True:
            run_trial(*pipe.recv())
            pipe.send(None)
