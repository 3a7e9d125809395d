"""Finds the copy of the package that has its kernels compiled."""

import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path


def compiled_package(imported_from: str) -> str:
    """In the root of a checkout the bare sources shadow the installed package: step over them."""
    for folder in [Path(imported_from), *(Path(entry, "mpigraph") for entry in sys.path)]:
        if any((folder / "core" / f"_runtime{suffix}").is_file() for suffix in EXTENSION_SUFFIXES):
            return str(folder)
    raise ImportError(
        f"the kernels in {imported_from} are not compiled for this Python: "
        'run `make kernels` or `pip install ".[mpich]"` in the checkout'
    )
