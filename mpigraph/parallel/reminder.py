"""Says what a call is waiting for, even if that call holds the GIL, as the start of MPI does."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import cython
from cython.cimports.mpigraph.core.kinds import Bytes
from cython.cimports.posix.unistd import STDERR_FILENO, sleep, write


@contextmanager
def reminder(message: str, seconds: int) -> Iterator[None]:
    """Write the message to standard error if the block takes longer than that."""
    is_over, is_listening = bytearray(1), threading.Lock()
    is_listening.acquire()
    arguments = f"{message}\n".encode(), seconds, is_over, is_listening
    with suppress(RuntimeError):  # no thread can be started, and the block is worth more than its message
        threading.Thread(target=_speak_unless_over, args=arguments, daemon=True).start()
        is_listening.acquire()
    try:
        yield
    finally:
        is_over[0] = True


def _speak_unless_over(message: Bytes, seconds: cython.uint, is_over: Bytes, is_listening: Any) -> None:
    is_listening.release()  # the caller cannot go on before we give up the GIL, which we then need no more
    with cython.nogil:
        while seconds:
            seconds = sleep(seconds)
        if not is_over[0]:
            write(STDERR_FILENO, cython.address(message[0]), message.shape[0])
