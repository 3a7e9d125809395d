"""The error that users can put right themselves."""

import os


class InputError(ValueError):
    """Bad input or usage. Commands print it as one message and exit with 2."""


def file_error(path: str | os.PathLike[str], cause: str, line: int | None = None) -> InputError:
    """An error in the shape `in.txt, line 3: cause`."""
    where = os.fspath(path) if line is None else f"{os.fspath(path)}, line {line}"
    return InputError(f"{where}: {cause}")
