"""The largest sum under a rule: a longest path, or an assignment."""

from dataclasses import dataclass
from numbers import Integral
from operator import index
from typing import Any

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.errors import InputError
from mpigraph.maxsum.moves import move_graph, steps_of
from mpigraph.parallel.progress import Progress, ProgressChoice, library_progress
from mpigraph.paths.longest import TIME_LIMIT, deadline_after, heaviest

Cell = tuple[int, int]


@dataclass(frozen=True)
class MaxSum:
    total: int
    cells: tuple[Cell, ...]  # (row, column) from 0, along the path; for `distinct`, by row
    proven: bool
    upper_bound: int  # the total, if proven


def max_sum(
    matrix: Any,
    *,
    rule: Any = "right-down",
    from_: Cell | None = None,
    to: Cell | None = None,
    time_limit: float | None = TIME_LIMIT,
    progress: ProgressChoice = False,
) -> MaxSum | None:
    """The cells of an integer matrix that give the largest sum under a rule.

    Args:
        matrix: An array, or a list of rows.
        rule: For a path of cells: `"right-down"`, `"orthogonal"`, `"king"`, `"row-column"`, or a list of your
            own steps as `(down, right)`. `"distinct"` takes no two cells of one row or column.
        from_: The path's first cell, as `(row, column)` from 0. By default it is free.
        to: The path's last cell, likewise.
        time_limit: After this many seconds, give the best path so far. None means no limit.
        progress: True shows a bar. A function is called with `(done, total)` instead.

    Returns:
        None if no path joins `from_` and `to`, and else an object with the `total` and the `cells`. `proven`
        says whether the total is known to be the largest, and none is above `upper_bound`.

    Examples:
        >>> mpigraph.max_sum([[1, -9], [2, 3]])
        MaxSum(total=6, cells=((0, 0), (1, 0), (1, 1)), proven=True, upper_bound=6)
    """
    with library_progress(progress, "largest sum") as show:
        return _best(matrix, rule, from_, to, time_limit, show)


def _best(
    matrix: Any, rule: Any, from_: Any, to: Any, time_limit: Any, progress: Progress | None
) -> MaxSum | None:
    deadline, cells = deadline_after(time_limit), _checked_matrix(matrix)
    if isinstance(rule, str) and rule == "distinct":
        if from_ is not None or to is not None:
            raise InputError("the rule distinct makes no path, so it has no ends to fix")
        return _distinct(cells)
    graph = move_graph(cells, steps_of(rule, *cells.shape), _place(cells, from_), _place(cells, to))
    found = heaviest(graph, cells.size, cells.size + 1, deadline, progress=progress)
    if found is None:
        return None
    path = tuple(divmod(place, cells.shape[1]) for place in found.paths[0][1:-1].tolist())
    return MaxSum(found.total, path, found.proven, found.upper_bound)


def _distinct(cells: Array) -> MaxSum:
    from scipy.optimize import linear_sum_assignment

    # The solver works in doubles. Each line that must give a cell can be shifted without changing the choice.
    shifted = (cells - cells.min(axis=int(cells.shape[0] <= cells.shape[1]), keepdims=True)).view(np.uint64)
    if int(shifted.max()) * 2 * (min(cells.shape) + 1) >= 2**53 and min(cells.shape) > 1:
        raise InputError("the cells differ by too much for the assignment solver to be exact")
    if min(cells.shape) == 1:
        rows, columns = np.unravel_index([cells.argmax()], cells.shape)
    else:
        rows, columns = linear_sum_assignment(shifted.astype(np.float64), maximize=True)
    total = sum(cells[rows, columns].tolist())
    return MaxSum(total, tuple(zip(rows.tolist(), columns.tolist(), strict=True)), True, total)


def _checked_matrix(matrix: Any) -> Array:
    cells = np.asarray(matrix) if hasattr(matrix, "__array__") else np.array(matrix, object)
    if cells.ndim != 2 or cells.size == 0:
        raise InputError("the matrix must have at least one cell, in rows of equal length")
    if cells.dtype.kind not in "bi":
        for cell in cells.ravel().tolist():
            whole = isinstance(cell, int | Integral) or (isinstance(cell, float) and cell.is_integer())
            if not whole or not -(2**63) <= int(cell) < 2**63:
                raise InputError(f"cell {cell!r} is not an integer of 64 bits")
    return cells.astype(np.int64)


def _place(cells: Array, cell: Any) -> int | None:
    if cell is None:
        return None
    try:
        row, column = map(index, cell)
        return int(np.ravel_multi_index((row, column), cells.shape))
    except (TypeError, ValueError, OverflowError):
        span = f"rows are 0 to {cells.shape[0] - 1} and columns 0 to {cells.shape[1] - 1}"
        raise InputError(f"the matrix has no cell {cell!r}: its {span}") from None
