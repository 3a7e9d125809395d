"""Picks the build of a vector kernel that suits this processor."""

import os
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import cython
from cython.cimports.libc.stdlib import getenv
from cython.cimports.mpigraph.core.host.cpu import cpu_has_avx2, cpu_has_avx512

from mpigraph.errors import InputError


def available_paths() -> list[str]:
    """The vector paths that this processor runs, best first."""
    has_avx512: cython.bint = cpu_has_avx512()
    has_avx2: cython.bint = cpu_has_avx2()
    return ["avx512"] * has_avx512 + ["avx2"] * has_avx2 + ["portable"]


def vector_path() -> str:
    forced = os.environ.get("MPIGRAPH_SIMD", "").lower()
    paths = available_paths()
    if forced and forced not in paths:
        raise InputError(f"MPIGRAPH_SIMD={forced}: this processor runs only {', '.join(paths)}")
    return forced or paths[0]


def build_of(module: str) -> Any:
    """A module of vector kernels, as compiled for the chosen path."""
    forced: cython.p_char = getenv(b"MPIGRAPH_SIMD")  # os.environ would take a tenth of a small job's time
    return _compiled(module, None if forced == cython.NULL else cython.cast(bytes, forced))


@cache
def _compiled(module: str, forced: Any) -> Any:
    name = f"{module}_{vector_path()}"
    # A build for several architectures at once has the portable path alone.
    return import_module(name if find_spec(name) else f"{module}_portable")
