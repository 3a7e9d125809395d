"""Reads a file through another library, whose absence or whose complaint becomes one of our messages."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from mpigraph.errors import InputError, file_error
from mpigraph.formats.source.stream import Source

_OF_VALID_FILES = (
    "GeometryError",
    "CRSError",
    "FieldError",
)  # pyogrio's, for a kind that it does not support


@contextmanager
def library(source: Source, module: str, what: str, extra: str = "tables") -> Iterator[Any]:
    try:
        found = import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        cause = f"reading a {what} needs the `{extra}` extra: pip install {package}"
        raise file_error(source.name, cause) from None
    try:
        with warnings.catch_warnings(action="ignore"):
            yield found
    except (InputError, MemoryError):
        raise
    except Exception as error:  # these libraries let all kinds through on a damaged file
        is_valid = isinstance(error, NotImplementedError) or type(error).__name__ in _OF_VALID_FILES
        verdict = f"holds something that {module} cannot read" if is_valid else "is damaged"
        raise file_error(source.name, f"this {what} {verdict}: {error or type(error).__name__}") from None
