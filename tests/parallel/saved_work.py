"""Plants a mark in a checkpoint's saved work. Only a job that keeps that work shows it."""

import hashlib
import json
import struct

import numpy as np


def marked(source, copy, mark):
    """Copy a checkpoint by docs/checkpoint-format.md, calling `mark(name, done, numbers)` on each ledger."""
    data = source.read_bytes()[:-32]
    (start,) = struct.unpack_from("<I", data, 12)
    numbers = rest = np.frombuffer(data, "<i8", offset=16 + start).copy()
    for entry in json.loads(data[16 : 16 + start])["ledgers"]:
        width = entry.get("columns", 3)
        sizes = [2 * entry["ranges"], width * entry.get("sums", entry.get("rows"))]
        done, values, _, rest = np.split(
            rest, np.cumsum([*sizes, (entry.get("plan") or {}).get("order") or 0])
        )
        values = values.reshape(-1, width)
        if len(done):
            mark(entry["name"], done.reshape(-1, 2), values.view("<f8") if "rows" in entry else values)
    data = data[: 16 + start] + numbers.tobytes()
    copy.write_bytes(data + hashlib.sha256(data).digest())
    return copy


def add_to_first_sum(amount):
    def mark(name, done, limbs):
        limbs[0, 0] += amount

    return mark
