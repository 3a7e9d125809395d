"""How the library tells users of what they can put right themselves."""

import os
import re
import sys
import warnings
from functools import lru_cache
from typing import Any

_LONGEST_MESSAGE = 700
_READING_FLAG = re.compile(
    r"(?<![\w/-])--((?:un)?directed|format|columns|(?:weight|label)-column|member|duplicates|decimal|skip-rows"
    r"|encoding|separator|above|oneway|tolerance|join|largest-component)\b"
)
_FLAGS_AS_VALUES = {"directed": "directed=True", "undirected": "directed=False"}


def brief(message: str) -> str:
    """A message may quote input of any size. Its start says where, and its end says what to do."""
    if len(message) <= _LONGEST_MESSAGE:
        return message
    half = _LONGEST_MESSAGE // 2
    return f"{message[:half]} [...] {message[-half:]}"


class InputError(ValueError):
    """Bad input or usage. It is a `ValueError`, and its message says what to write instead.

    Examples:
        >>> try:
        ...     mpigraph.Graph.from_edges([(1, 2)]).index(3)
        ... except mpigraph.InputError:
        ...     print("no such vertex")
        no such vertex
    """

    def __init__(self, *args: object) -> None:
        super().__init__(*(brief(it) if isinstance(it, str) else it for it in args))


class WrongTypeError(InputError, TypeError):
    """An argument of the wrong kind, with what to write instead."""


def warn_caller(message: str) -> None:
    """A warning that points at the line of the user's program."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("mpigraph", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(brief(message), stacklevel=level)


def file_error(path: str | os.PathLike[str], cause: str, line: int | None = None) -> InputError:
    """An error in the shape `in.txt, line 3: cause`."""
    where = os.fspath(path) if line is None else f"{os.fspath(path)}, line {line}"
    return InputError(f"{where}: {cause}")


def check_pickle_version(version: int, newest: int) -> None:
    if version > newest:
        raise InputError(
            f"the pickle has version {version}, newer than this release's {newest}; upgrade mpigraph"
        )


def check_pickle(fault: str | None) -> None:
    if fault:
        raise InputError(f"the pickled graph is damaged: {fault}")


class Guess(str):
    """A remark about a guess that changes the numbers. It is given as a warning, and any other as a note."""


def tell_caller(remark: str, subject: str = "") -> None:
    """Give a remark from the library: a `Guess` as a warning, and a plain fact to the log."""
    (warn_caller if isinstance(remark, Guess) else log_note)(with_keywords(f"{subject}{remark}"))


def with_keywords(message: str) -> str:
    """Readers give their advice in flags, which a caller in Python must spell differently."""
    flags = dict.fromkeys(_READING_FLAG.findall(message))
    keywords = [_FLAGS_AS_VALUES.get(flag) or f"{flag.replace('-', '_')}=" for flag in flags]
    return f"{message} (in Python: {', '.join(keywords)})" if keywords else message


def log_note(note: str) -> None:
    """What a command would print as a note, from the library."""
    _logger().info("%s", brief(note))


def log_plan(plan: object) -> None:
    """Log a plan that runs, for debugging. A program that has not imported logging cannot be listening."""
    if "logging" in sys.modules:
        _logger().debug("%s", plan)


@lru_cache
def _logger() -> Any:
    import logging  # only now, to spare every command's start-up

    return logging.getLogger("mpigraph")


@lru_cache
def log_once(note: str) -> None:
    """For a note that a loop of calls would repeat."""
    log_note(note)


def size_text(size: float) -> str:
    """Such as `5.0 GB`."""
    for unit in ("kB", "MB", "GB", "TB", "PB"):
        if (size := size / 1000) < 1000 or unit == "PB":
            break
    return f"{size:,.1f} {unit}"
