"""Checks of the arguments that several library functions take."""

import os
from collections.abc import Sized
from numbers import Integral
from typing import Any

from mpigraph.errors import InputError


def whole_number(name: str, value: Any, least: int = 1) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def seed_or_random(seed: int | None) -> int:
    """The user's seed, or a fresh one that is short enough to type again."""
    if seed is None:
        return int.from_bytes(os.urandom(4))
    if whole_number("seed", seed, 0) >= 2**64:
        raise InputError("seed must be below 2^64")
    return int(seed)


def check_columns(columns: Any) -> None:
    if isinstance(columns, str | bytes | set | dict) or not isinstance(columns, Sized) or len(columns) != 2:
        raise InputError(f"columns must be two names, or two numbers from 1, not {columns!r}")
