"""How the library tells users of what they can put right themselves."""

import os


class InputError(ValueError):
    """Bad input or usage. Commands print it as one message and exit with 2."""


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
