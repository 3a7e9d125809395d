"""A checkpoint's bytes. docs/checkpoint-format.md specifies them."""

import hashlib
import json
import struct
from pathlib import Path
from typing import Any

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.host.files import whole_file
from mpigraph.parallel.checkpoint import version1
from mpigraph.parallel.ledger import Ledger, PlanKey
from mpigraph.parallel.sums import LIMBS, ExactSums

_MAGIC = b"MPGCHECK"
_VERSION = 2
_PREFIX = struct.Struct("<8sII")  # magic, version, bytes of JSON
_DIGEST_BYTES = 32


class Unreadable(Exception):
    """The bytes are no checkpoint that this release can use."""


def write(path: Path, job: dict[str, Any], ledgers: dict[str, Ledger[Any]]) -> None:
    entries = [_entry(name, ledger) for name, ledger in ledgers.items()]
    header = json.dumps({"job": job, "ledgers": entries}).encode()
    header += b" " * (-len(header) % 8)
    parts: list[Any] = [_PREFIX.pack(_MAGIC, _VERSION, len(header)), header]
    for ledger in ledgers.values():
        parts += [np.ascontiguousarray(array, "<i8").reshape(-1).data for array in _arrays(ledger)]
    digest = hashlib.sha256()
    with whole_file(path) as file:
        for part in parts:
            digest.update(part)
            file.write(part)
        file.write(digest.digest())


def parse(data: memoryview) -> tuple[dict[str, Any], dict[str, Ledger[Any]]]:
    """The job's identity and its ledgers, from a file of any version."""
    if len(data) < _PREFIX.size or data[: len(_MAGIC)] != _MAGIC:
        raise Unreadable("not an mpigraph checkpoint, or a damaged one")
    _, version, header_bytes = _PREFIX.unpack_from(data)
    if version > _VERSION:
        raise Unreadable(f"checkpoint version {version} needs a newer mpigraph")
    if hashlib.sha256(data[:-_DIGEST_BYTES]).digest() != data[-_DIGEST_BYTES:]:
        raise Unreadable("the checkpoint is damaged (wrong checksum)")
    try:
        header = json.loads(bytes(data[_PREFIX.size :][:header_bytes]))
        numbers = np.frombuffer(data[_PREFIX.size + header_bytes : -_DIGEST_BYTES], "<i8").astype(np.int64)
        ledgers = {}
        for entry in header["ledgers"]:
            ledgers[entry["name"]], numbers = _ledger(entry, numbers)
        return dict(header["job"]), version1.upgraded(ledgers) if version == 1 else ledgers
    except (ValueError, KeyError, TypeError):
        raise Unreadable("the checkpoint is damaged (bad contents)") from None


def _entry(name: str, ledger: Ledger[Any]) -> dict[str, Any]:
    entry: dict[str, Any] = {"name": name, "ranges": len(ledger.done)}
    if isinstance(ledger.results, ExactSums):
        entry["sums"] = len(ledger.results)
    else:
        entry["rows"], entry["columns"] = ledger.results.shape
    if plan := ledger.plan:
        order = None if plan.order is None else len(plan.order)
        entry["plan"] = {"units": plan.units, "reversed": plan.is_reversed, "order": order}
    return entry


def _arrays(ledger: Ledger[Any]) -> list[Array]:
    results, order = ledger.results, ledger.plan and ledger.plan.order
    numbers = results.limbs if isinstance(results, ExactSums) else results.view(np.int64)
    return [ledger.done, numbers] if order is None else [ledger.done, numbers, order]


def _ledger(entry: dict[str, Any], numbers: Array) -> tuple[Ledger[Any], Array]:
    """One ledger, and the numbers that follow it."""
    shape = (entry["sums"], LIMBS) if "sums" in entry else (entry["rows"], entry["columns"])
    plan = entry.get("plan", {})
    sizes = [2 * entry["ranges"], shape[0] * shape[1], plan.get("order") or 0]
    done, cells, order, rest = np.split(numbers, np.cumsum(sizes))
    cells = cells.reshape(shape)
    results: Any = ExactSums.of_limbs(cells) if "sums" in entry else cells.view(np.float64)
    if (np.diff(done, prepend=0) < 0).any() or len(np.unique(order)) < (plan.get("order") or 0):
        raise ValueError("its ranges overlap, or its order repeats a unit")
    ledger = Ledger(results, done.reshape(entry["ranges"], 2))
    if plan:
        ledger.plan = PlanKey(plan["units"], plan["reversed"], None if plan["order"] is None else order)
    return ledger, rest
