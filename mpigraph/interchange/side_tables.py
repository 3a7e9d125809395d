"""Reads a side table, which `columns/sides.py` defines, in the same way from a file and from a data frame."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from mpigraph.columns import sides
from mpigraph.columns.table import Doubt, Table, sampled_rows
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays, unknown_labels
from mpigraph.errors import Guess, InputError
from mpigraph.interchange.frame import Frame, cell_text
from mpigraph.interchange.labels import as_labels, missing_labels

_WIDEST_SAMPLE = 64


class SideCells(NamedTuple):
    labels: Array
    which: Array  # for each row, the place in `labels` of each of its labels; -1 for a gap
    numbers: Array  # doubles by row; NaN where one is missing


class Side(Protocol):
    """Where the rows are."""

    name: str
    table: Table  # a sample, which may lack the later columns of a wide one
    width: int

    def __len__(self) -> int: ...

    def cells(self, labels: Sequence[int], numbers: Sequence[int], has_gaps: bool = False) -> SideCells:
        """Those of these columns, in that order. A missing label is refused, unless it `has_gaps`."""

    def place_of(self, row: int) -> str:
        """Such as `line 3`."""

    def error(self, cause: str, row: int | None = None) -> InputError: ...


class Vertices:
    """Finds a graph's vertices by their labels, or else by the way that a file would spell them."""

    def __init__(self, graph: GraphArrays) -> None:
        self.graph = graph
        self.are_numbers = graph.labels.dtype != object

    def __call__(self, word: str) -> bool:
        return self.spelled(word) >= 0

    def spelled(self, word: str) -> int:
        """-1 if there is none."""
        if self.are_numbers:
            digits = word.removesuffix(".0")
            return (
                self.graph.place_of(int(digits))
                if digits.removeprefix("-").isdecimal() and len(digits) < 21
                else -1
            )
        # Outside tables, a leading apostrophe belongs to the label.
        return self._by_text.get(word, self._by_text.get(f"'{word}", -1))

    def places(self, labels: Array) -> Array:
        places = self.graph.places_of(labels)
        unknown = np.flatnonzero(places < 0)
        places[unknown] = [self.spelled(cell_text(label)) for label in labels[unknown].tolist()]
        return places

    @cached_property
    def _by_text(self) -> dict[str, int]:
        return {str(label): place for place, label in enumerate(self.graph.labels.tolist())}


class SideReader:
    """`tell` takes the notes and the guesses. `asked` names the column that the user has picked."""

    def __init__(
        self, side: Side, vertices: Vertices, tell: Callable[[str], None], asked: str | None = None
    ) -> None:
        self.side, self.vertices, self.asked, self._tell = side, vertices, asked, tell

    def tell(self, remark: str) -> None:
        self._tell(type(remark)(f"{self.side.name}: {remark}"))

    def listed_vertices(self) -> Array:
        with self._choosing() as table:
            if self.asked is None:
                labels = sides.label_column(table, self.vertices)
            else:
                labels = sides.Choice((table.find(self.asked, "column"),))
        return self._read(labels, sides.Choice(()), "the vertices", "")[0][:, 0]

    def weights(self) -> tuple[Array, Array]:
        """Vertices, which may repeat, and a weight for each."""
        with self._choosing() as table:
            labels, numbers = sides.weight_columns(table, self.vertices, self.asked)
            if table.rows and not numbers.columns and self.asked is None:
                raise Doubt("expected a label and its weight in each row")
        vertices, weights = self._read(labels, numbers, "the vertex and its weight", "a weight")
        return vertices[:, 0], weights

    def weights_of_points(self, count: int) -> Array:
        """For rows whose vertices are known. Without a column of numbers, each weighs 1."""
        with self._choosing() as table:
            numbers = (
                sides.number_column(table, (), self.asked, "weights") if table.names else sides.Choice(())
            )
        for remark in numbers.remarks:
            self.tell(remark)
        if not numbers.columns:
            return np.ones(count)
        return self.checked_numbers(self.side.cells((), numbers.columns).numbers[:, 0], "a weight")

    def pairs(self) -> tuple[Array, Array]:
        with self._choosing() as table:
            if self.asked is not None:
                raise Doubt(f"a list of pairs has no numbers for :{self.asked} to pick")
            labels = sides.pair_columns(table, self.vertices)
        ends = self._read(labels, sides.Choice(()), "a source and a target", "")[0]
        return ends[:, 0], ends[:, 1]

    def listed_trips(self) -> tuple[Array, Array, Array]:
        with self._choosing() as table:
            labels = sides.pair_columns(table, self.vertices)
            numbers = sides.number_column(table, labels.columns, self.asked, "amounts")
        meaning = (
            "an origin, a destination and an amount" if numbers.columns else "an origin and a destination"
        )
        ends, amounts = self._read(labels, numbers, meaning, "an amount", has_gaps=True)
        return ends[:, 0], ends[:, 1], amounts

    def checked_numbers(self, numbers: Array, noun: str) -> Array:
        """By row, or by row and column."""
        if (is_missing := np.isnan(numbers)).any():
            self.tell(missing_numbers(int(is_missing.sum()), noun))
            numbers = np.where(is_missing, 0, numbers)
        if (is_unfit := ~np.isfinite(numbers) | (numbers < 0)).any():
            place = np.unravel_index(is_unfit.argmax(), numbers.shape)
            raise self.side.error(
                f"{noun} must be finite and not negative, not {numbers[place]:g}", int(place[0])
            )
        return numbers + 0.0

    def warn_of_zones(self, columns: Sequence[int]) -> None:
        if self.vertices.are_numbers and self.vertices.graph.extras.zones is None:
            for doubt in sides.zone_doubts(self.side.table, columns):
                self.tell(doubt)

    @contextmanager
    def _choosing(self) -> Iterator[Table]:
        try:
            yield self.side.table
        except Doubt as doubt:
            raise self.side.error(str(doubt)) from None

    def _read(
        self, labels: sides.Choice, numbers: sides.Choice, meaning: str, noun: str, has_gaps: bool = False
    ) -> tuple[Array, Array]:
        """The vertices of each row, and its number, which is 1 if there is no column of them."""
        table, used = self.side.table, (*labels.columns, *numbers.columns)
        cells = self.side.cells(labels.columns, numbers.columns, has_gaps)
        is_whole = np.asarray((cells.which >= 0).all(axis=1))
        vertices = np.append(self.vertices.places(cells.labels), -1)[cells.which]
        if (is_unknown := (vertices < 0) & is_whole[:, np.newaxis]).any():
            first_row = int(is_unknown.any(axis=1).argmax())
            raise self.side.error(unknown_labels(cells.labels[cells.which[is_unknown]].tolist()), first_row)
        if table.width > len(used):
            self.tell(f"{table.shown(*used)} {'are' if used[1:] else 'is'} read as {meaning}")
        for remark in (*labels.remarks, *numbers.remarks):
            self.tell(remark)
        self.warn_of_zones(labels.columns)
        values = (
            self.checked_numbers(cells.numbers[:, 0], noun) if numbers.columns else np.ones(len(vertices))
        )
        if is_whole.all():
            return vertices, values
        gaps = np.flatnonzero(~is_whole)
        fate = f"a row that lacks an end ({len(gaps):,}) is left out"
        self.tell(
            Guess(f"{fate}; the first is {self.side.place_of(int(gaps[0]))}; fill in or remove such rows")
        )
        return vertices[is_whole], values[is_whole]


def missing_numbers(count: int, noun: str) -> Guess:
    return Guess(f"{noun} that is missing ({count:,}) counts as 0; write 0 if that is meant")


class FrameSide:
    """A data frame or an array, with any index in front, as pandas would write it to a file."""

    def __init__(
        self, given: Any, vertices: Vertices, name: str = "the data frame", is_file: bool = False
    ) -> None:
        self.name, self._frame = name, (frame := Frame(given))
        levels = list(range(frame.width, frame.width + len(frame.level_names)))
        has_names = frame.names != list(range(frame.width))
        if frame.level_names == [""] and not self._has_labels_as_index(has_names, vertices):
            levels = []
        self._places = [*levels, *range(frame.width)]
        names = [str(name) for name in (*(frame.level_names if levels else ()), *frame.names)]
        is_stacked = len(levels) > 1 and not any(frame.level_names)
        if is_stacked:
            names[:2] = "origin", "destination"
        if not has_names and frame.width == 1 and levels:  # a Series without a name
            names[-1] = "weight"
        rows = frame.sample(sampled_rows(frame.length), self._places[:_WIDEST_SAMPLE])
        self.table = Table(names if has_names or levels else None, rows, is_frame=not is_file)
        self.width = len(self._places)

    def __len__(self) -> int:
        return self._frame.length

    def cells(self, labels: Sequence[int], numbers: Sequence[int], has_gaps: bool = False) -> SideCells:
        if max([*labels, *numbers]) >= self.width:
            raise self.error(f"expected {len(labels) + len(numbers)} columns, but it has {self.width}")
        columns = [self._frame.column(self._places[it]) for it in labels]
        is_known = ~np.array(list(map(missing_labels, columns)), bool).reshape(len(labels), len(self))
        if not (has_gaps or is_known.all()):
            raise self.error("a label is missing", int(is_known.all(axis=0).argmin()))
        known = (as_labels(column[rows]) for column, rows in zip(columns, is_known, strict=True))
        every = np.concatenate([np.empty(0, np.int64), *known])
        which = np.where(is_known, is_known.cumsum().reshape(is_known.shape) - 1, -1).T
        return SideCells(
            every, which, np.array(list(map(self._numbers, numbers))).reshape(len(numbers), len(self)).T
        )

    def place_of(self, row: int) -> str:
        return f"row {row + 1:,}"

    def error(self, cause: str, row: int | None = None) -> InputError:
        return InputError(f"{self.name}{'' if row is None else f', {self.place_of(row)}'}: {cause}")

    def _has_labels_as_index(self, has_names: bool, vertices: Vertices) -> bool:
        """An index without a name mostly numbers the rows, perhaps with gaps that a filter has left."""
        frame, index = self._frame, self._frame.column(self._frame.width)
        is_counted = index.dtype.kind == "i" and np.array_equal(index, np.arange(frame.length))
        if has_names:
            is_matrix = 2 * sum(vertices(str(name)) for name in frame.names) > frame.width
            return not is_counted or (is_matrix and all(map(vertices, map(str, index)))) or frame.width == 1
        is_square = frame.length == frame.width and sorted(map(str, index)) == sorted(map(str, frame.names))
        return frame.width == 1 or (is_square and all(map(vertices, map(str, index))))

    def _numbers(self, column: int) -> Array:
        values = self._frame.column(self._places[column])
        try:
            return np.where(missing_labels(values), np.nan, values).astype(np.float64)
        except (TypeError, ValueError):
            raise self.error(f"{self.table.shown(column)} must hold numbers") from None
