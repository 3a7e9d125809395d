"""Side tables in files: vertices, their weights, pairs and trips, in any format of tables."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.host.files import FilePath, file_and_column
from mpigraph.errors import InputError, file_error
from mpigraph.formats.options import ReadOptions
from mpigraph.formats.rows.side_text import TextSide
from mpigraph.formats.source.opening import opened, text_of
from mpigraph.formats.text.preview import Text, separator_named
from mpigraph.interchange.side_tables import FrameSide, SideReader, Vertices
from mpigraph.interchange.trips import trip_table, trips_given, trips_in
from mpigraph.interchange.vertex_weights import added_up

_PICKS_A_MEMBER = re.compile(r"pass --member with one of|--member picks another")
_SAVE_ALONE = "save the one that is meant in a file of its own"


@dataclass(frozen=True)
class SideFiles:
    """Of the `options`, the encoding, the decimal mark and the separator hold for these files too."""

    graph: GraphArrays
    options: ReadOptions
    tell: Callable[[str], None]
    point_layers: Mapping[Any, Any] = field(default_factory=dict)  # by path, if they are on the graph already

    def vertices(self, path: FilePath, is_unique: bool = False) -> Array:
        """In the order of the file."""
        if layer := self.point_layers.get(path):
            return np.asarray(layer.vertices)
        reader = self._reader(*self._contents(path), labels_a_row=1, has_numbers=False)
        listed = reader.listed_vertices()
        if is_unique and len(firsts := np.unique(listed, return_index=True)[1]) < len(listed):
            row = int(np.setdiff1d(np.arange(len(listed)), firsts)[0])
            earlier = reader.side.place_of(int((listed == listed[row]).argmax()))
            raise reader.side.error(
                f"vertex {self.graph.labels.item(listed[row])!r} is repeated from {earlier}", row
            )
        return listed

    def weights(self, path: FilePath) -> Array:
        """By vertex; 0 for one that is not listed."""
        if layer := self.point_layers.get(path):
            vertices = Vertices(self.graph)
            side = FrameSide(layer.features.table, vertices, layer.name, is_file=True)
            reader = SideReader(side, vertices, self.tell, layer.column)
            listed, weights = layer.vertices, reader.weights_of_points(len(layer.vertices))
        else:
            reader = self._reader(*self._contents(path), labels_a_row=1)
            listed, weights = reader.weights()
        if not weights.any():
            reader.tell("it gives no vertex a weight above 0, so every score is 0")
        return added_up(f"the weights of {reader.side.name}", listed, weights, self.graph.num_vertices)

    def pairs(self, path: FilePath) -> tuple[Array, Array]:
        """The sources and the targets, in the order of the file."""
        return self._reader(*self._contents(path), labels_a_row=2).pairs()

    def trips(self, path: FilePath) -> Csr:
        name, contents, column = self._contents(path)
        if hasattr(contents, "tocoo"):
            return trips_given(contents, self.graph)
        if isinstance(contents, Text) and contents.opening().lstrip()[:1] in "<~":
            from mpigraph.formats.lines import tntp

            if trips := tntp.read_trips(contents, self.graph, self.tell):
                return trip_table(self.graph, *trips)
        return trips_in(self._reader(name, contents, column, labels_a_row=2))

    def _contents(self, given: FilePath) -> tuple[str, Text | Array, str | None]:
        """The file's name, its text or array, and the column that the user has picked."""
        path, column = file_and_column(given)
        with _without_advice_of_members(), opened(path) as source:
            if source.kind in ("npy", "mat"):
                from mpigraph.formats.arrays import array_in

                contents, remarks = array_in(source)
            else:
                contents, remarks = text_of(source, self.options.encoding), []
                for cause in contents.unfit_columns.values() if source.kind == "xlsx" else ():
                    raise contents.error(cause)
                if source.kind == "bytes":
                    contents = replace(contents, decimal=self.options.decimal).unwrapped()
        for remark in (*remarks, *source.notes):
            self.tell(type(remark)(f"{source.name}: {_PICKS_A_MEMBER.sub(_SAVE_ALONE, remark)}"))
        return source.name, contents, column

    def _reader(
        self,
        name: str,
        contents: Text | Array,
        column: str | None,
        labels_a_row: int,
        has_numbers: bool = True,
    ) -> SideReader:
        vertices = Vertices(self.graph)
        if isinstance(contents, Text):
            separator = self.options.separator and separator_named(self.options.separator)
            side = TextSide(contents, vertices, separator, labels_a_row, has_numbers or column is not None)
            reader = SideReader(side, vertices, self.tell, column)
            for remark in side.remarks:
                reader.tell(remark)
            return reader
        if not isinstance(contents, np.ndarray) or not 0 < contents.ndim <= 2:
            raise file_error(name, "expected a dense array with one or two dimensions")
        is_a_row = labels_a_row == 1 and not has_numbers and len(contents) == 1  # as MATLAB stores a vector
        rows = contents.reshape(-1, 1) if contents.ndim == 1 or is_a_row else contents
        return SideReader(FrameSide(rows, vertices, name, is_file=True), vertices, self.tell, column)


@contextmanager
def _without_advice_of_members() -> Iterator[None]:
    """--member concerns the graph's file alone."""
    try:
        yield
    except InputError as error:
        raise InputError(_PICKS_A_MEMBER.sub(_SAVE_ALONE, str(error))) from None
