"""One view of a data frame, whether it is of pandas, Polars or Arrow."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.interchange.arrow import check_columns, decoded, index_levels, values_of
from mpigraph.interchange.labels import as_column, is_missing_label

_LONGEST_CELL = 200


def is_frame(edges: Any) -> bool:
    if hasattr(type(edges), "collect_schema"):  # asking a LazyFrame for its columns would warn
        return True
    is_stacked = hasattr(edges, "to_frame") and getattr(getattr(edges, "index", None), "nlevels", 1) > 1
    return is_stacked or (hasattr(edges, "columns") and hasattr(edges, "__getitem__"))


class Frame:
    """Columns by position. The levels of a pandas index follow the `width` columns of values."""

    def __init__(self, frame: Any) -> None:
        if hasattr(type(frame), "collect"):
            frame = frame.collect()
        elif not hasattr(frame, "columns") and not isinstance(frame, np.ndarray):
            frame = frame.to_frame()
        self.length = len(frame)
        self.names: list[Any]
        self.level_names: list[Any] = []  # empty text for a level that has none
        if hasattr(frame, "iloc"):
            self.names = list(frame.columns)
            self._columns = [frame.iloc[:, place] for place in range(len(self.names))]
            self._columns += map(frame.index.get_level_values, range(frame.index.nlevels))
            self.level_names = ["" if name is None else name for name in frame.index.names]
        elif isinstance(frame, np.ndarray):
            self.names, self._columns = list(range(frame.shape[1])), list(frame.T)
        elif hasattr(frame, "column_names"):
            check_columns(frame)
            levels = index_levels(frame.schema, self.length)
            stored = {level.stored for level in levels}
            places = [place for place, name in enumerate(frame.column_names) if name not in stored]
            self.names = [frame.column_names[place] for place in places]
            self._columns = [frame.column(place) for place in places]
            self._columns += [np.array(it) if isinstance(it, range) else frame.column(it) for _, it in levels]
            self.level_names = [level.name for level in levels]
        else:
            self.names = list(frame.columns)
            self._columns = [frame[name] for name in self.names]
        self.width = len(self.names)

    def column(self, place: int) -> Array:
        column = self._columns[place]
        return as_column(column if hasattr(column, "dtype") else values_of(column), "a column")

    def cells(self, place: int, rows: Array) -> list[str]:
        """Some of a column as text. Its type may be one that nothing converts, since it may go unused."""
        column = self._columns[place]
        try:
            if hasattr(column, "gather"):
                items = column.gather(rows).to_list()
            elif hasattr(column, "to_pylist"):
                items = decoded(column).take(rows).to_pylist()
            else:
                items = column.take(rows).tolist()
        except (NotImplementedError, TypeError, ValueError, OverflowError, KeyError):
            return ["[?]"] * len(rows)
        return list(map(cell_text, items))

    def sample(self, rows: Array, places: Sequence[int]) -> list[list[str]]:
        return [list(row) for row in zip(*(self.cells(place, rows) for place in places), strict=True)]


def cell_text(item: Any) -> str:
    """A value as a text file would have it. A long one keeps its last mark, which may close a list."""
    if is_missing_label(item):
        return ""
    if isinstance(item, timedelta):
        return str(item).replace(",", "")
    text = item.hex() if isinstance(item, bytes) else str(item)
    return text if len(text) <= _LONGEST_CELL else text[:_LONGEST_CELL] + text[-1]
