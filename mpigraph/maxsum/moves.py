"""A path rule as a graph: cells are vertices, and an arc weighs what the cell it enters holds."""

import re
from operator import index
from typing import Any

import numpy as np

from mpigraph.core.assemble import assemble
from mpigraph.core.csr import Array, Csr
from mpigraph.core.host.resources import size_objection
from mpigraph.errors import InputError

Step = tuple[int, int]
_FIXED = {
    "right-down": [(0, 1), (1, 0)],
    "orthogonal": [(0, 1), (1, 0), (0, -1), (-1, 0)],
    "king": [(down, right) for down in (-1, 0, 1) for right in (-1, 0, 1) if down or right],
}
RULES = (*_FIXED, "row-column", "distinct")
_PAIR = r"\(?\s*([-+]?\d{1,18})\s*,\s*([-+]?\d{1,18})\s*\)?"
_SEARCH_COPIES = 4  # of each arc, while the search is prepared


def parse_pairs(text: str) -> list[Step]:
    """Such as `0,1 1,0`; empty if the text is anything else."""
    if re.sub(_PAIR, "", text).strip(" ;,"):
        return []
    return [(int(first), int(second)) for first, second in re.findall(_PAIR, text)]


def steps_of(rule: Any, rows: int, columns: int) -> list[Step]:
    """Each as (rows down, columns right)."""
    if isinstance(rule, str) and rule == "row-column":
        steps = [(down, 0) for down in range(1 - rows, rows) if down]
        return steps + [(0, right) for right in range(1 - columns, columns) if right]
    try:
        listed = _FIXED.get(rule) or parse_pairs(rule) if isinstance(rule, str) else rule
        steps = [(index(down), index(right)) for down, right in listed]
    except (TypeError, ValueError):
        steps = []
    if not steps or (0, 0) in steps:
        raise InputError(
            f"the rule must be one of {', '.join(RULES)}, or steps such as '0,1 1,0', not {rule!r}"
        )
    return [step for step in dict.fromkeys(steps) if abs(step[0]) < rows and abs(step[1]) < columns]


def move_graph(matrix: Array, steps: list[Step], first: int | None, last: int | None) -> Csr:
    """After the cells come two more vertices: one before every path, and one after it."""
    (rows, columns), size = matrix.shape, matrix.size
    moves = sum((rows - abs(down)) * (columns - abs(right)) for down, right in steps)
    if size_objection(size + 2, _SEARCH_COPIES * (moves + 2 * size), weighted=True):
        raise InputError(f"the rule allows {moves:,} moves on this matrix, more than memory holds")
    cells = np.arange(size, dtype=np.int32).reshape(rows, columns)
    firsts, lasts = (cells.ravel() if end is None else np.array([end], np.int32) for end in (first, last))
    tails, heads = [np.full_like(firsts, size), lasts], [firsts, np.full_like(lasts, size + 1)]
    for down, right in steps:
        tails.append(
            cells[max(-down, 0) : rows - max(down, 0), max(-right, 0) : columns - max(right, 0)].ravel()
        )
        heads.append(tails[-1] + (down * columns + right))
    csr = assemble(size + 2, np.concatenate(tails), np.concatenate(heads), directed=True).csr
    return Csr(csr.offsets, csr.heads, np.append(matrix, [0, 0])[csr.heads])
