"""How the library tells users of what they can put right themselves."""

import os
import sys
import warnings


class InputError(ValueError):
    """Bad input or usage. Commands print it as one message and exit with 2."""


class WrongTypeError(InputError, TypeError):
    """An argument of the wrong kind, with what to write instead."""


def warn_caller(message: str) -> None:
    """A warning that points at the line of the user's program."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("mpigraph", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def file_error(path: str | os.PathLike[str], cause: str, line: int | None = None) -> InputError:
    """An error in the shape `in.txt, line 3: cause`."""
    where = os.fspath(path) if line is None else f"{os.fspath(path)}, line {line}"
    return InputError(f"{where}: {cause}")


def check_pickle_version(version: int, newest: int) -> None:
    if version > newest:
        raise InputError(
            f"the pickle has version {version}, newer than this release's {newest}; upgrade mpigraph"
        )


def log_note(note: str) -> None:
    """What a command would print as a note, from the library."""
    import logging  # only now, to spare every command's start-up

    logging.getLogger("mpigraph").warning("%s", note)
