"""Path problems on graphs, on one machine or under MPI.

The names in `__all__` are the library. They load on first use, and none starts MPI.
"""

import re
from importlib import import_module
from pathlib import Path
from typing import Any

from mpigraph._location import compiled_package

__version__ = "0.4.0"
__path__ = [compiled_package(__path__[0])]

import_module("mpigraph.core.host.builds").import_kernels_by_name()  # only once the path is right

_STUB = Path(__path__[0], "__init__.pyi").read_text(encoding="utf-8")
_HOMES = {name: module for module, name in re.findall(r"from (\S+) import (\w+)", _STUB)}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mpigraph' has no attribute {name!r}")
    found = globals()[name] = getattr(import_module(_HOMES[name]), name)
    return found


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
