"""What tells one job from another, so that a checkpoint is never resumed by the wrong one."""

import hashlib
import json
import struct
from typing import Any

import numpy as np

from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.metric import LengthOptions, ReachOptions


def job_on(command: str, graph: GraphArrays, options: LengthOptions) -> dict[str, Any]:
    """The part of a job's identity that says how its paths are measured. An absent key counts as None."""
    csr, cutoff = graph.csr, options.exact_cutoff
    lengths = (
        [csr.weights, np.array([csr.decimals])] if options.uses_weights and csr.weights is not None else []
    )
    return {
        "command": command,
        "directed": graph.directed,
        "weighted": options.uses_weights,
        "invert": options.invert or None,
        "graph": fingerprint(csr.offsets, csr.heads, *lengths),
        "cutoff": None if cutoff is None else str(cutoff),
    } | (_reach_of(options) if isinstance(options, ReachOptions) else {})


def _reach_of(options: ReachOptions) -> dict[str, Any]:
    return {
        "decay": float(options.decay) if options.decay else None,
        "radii": [str(it or 0) for it in options.falling_radii[1:]] or None,
        "barred vertices": None if options.no_through is None else fingerprint(np.unique(options.no_through)),
    }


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
