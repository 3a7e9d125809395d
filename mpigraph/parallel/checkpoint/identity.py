"""What tells one job from another, so that a checkpoint is never resumed by the wrong one."""

import hashlib
import json
import struct
from numbers import Integral
from typing import Any

import numpy as np

from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.options import Kind, LengthOptions, ReachOptions, declared


def job_on(command: str, graph: GraphArrays, options: LengthOptions) -> dict[str, Any]:
    """A job's identity, from its graph and the options that mark it. An absent key counts as None."""
    csr, cutoff = graph.csr, options.exact_cutoff
    lengths = (
        [csr.weights, np.array([csr.decimals])] if options.uses_weights and csr.weights is not None else []
    )
    inner_radii = options.falling_radii[1:] if isinstance(options, ReachOptions) else []
    return {
        "command": command,
        "directed": graph.directed,
        "weighted": options.uses_weights,
        "graph": fingerprint(csr.offsets, csr.heads, *lengths),
        "cutoff": None if cutoff is None else str(cutoff),
        "radii": [str(it or 0) for it in inner_radii] or None,
    } | {
        option.saved_as or name.replace("_", " "): _mark(option.kind, getattr(options, name))
        for name, option in declared(type(options)).options.items()
        if option.marks_checkpoint
    }


def _mark(kind: Kind, value: Any) -> Any:
    if value is None or kind is Kind.FLAG:
        return value
    if kind is Kind.NUMBER:
        return (int(value) if isinstance(value, Integral) else float(value)) or None
    if kind is Kind.TRIPS:
        return fingerprint(value.offsets, value.heads, value.weights)
    return fingerprint(value if kind is Kind.WEIGHTS else np.unique(value))


def are_alike(saved: Any, wanted: Any) -> bool:
    """A flag that is off may be absent, as it is from the checkpoints of a release that lacked it."""
    return bool((None if saved is False else saved) == (None if wanted is False else wanted))


def fingerprint(*arrays: Any) -> str:
    """Identifies arrays of integers or float64 by their values alone."""
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(struct.pack("<q", len(array)))
        for start in range(0, len(array), 1 << 20):
            digest.update(
                array[start : start + (1 << 20)].astype("<f8" if array.dtype.kind == "f" else "<i8").data
            )
    return digest.hexdigest()


def difference(key: str, saved: Any, wanted: Any) -> str:
    if key == "graph":
        return "the checkpoint belongs to another graph (if 0.3.0 made it from lines, pass --join ends)"
    if key in ("sources", "targets", "trips", "barred vertices") or key.endswith(" weights"):
        return f"the checkpoint belongs to a job with other {key}"
    return f"the checkpoint belongs to a job with {key} {json.dumps(saved)}, not {json.dumps(wanted)}"
