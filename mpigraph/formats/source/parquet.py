"""A Parquet file as text, so that it is judged and read as any other table is."""

import io
from typing import Any

from mpigraph.columns.matrices import find_square, is_cross_table
from mpigraph.columns.names import is_weight_name
from mpigraph.formats.source.stream import Source, library
from mpigraph.formats.text.label_spelling import table_cell
from mpigraph.formats.text.preview import Text
from mpigraph.interchange.arrow import Level, decoded, index_levels
from mpigraph.interchange.frame import cell_text

_NO_TEXT = "[...]"  # stands for a list, a shape or the like, which can be neither an end nor a weight
_CORNER = 64  # rows that tell a matrix
_TIME_UNITS = ("s", "ms", "us", "ns")


def parquet_text(source: Source) -> Text:
    """A line of names, then one for each row."""
    with library(source, "pyarrow.parquet", "Parquet file") as parquet:
        import pyarrow.csv

        file = _opened(parquet, io.BytesIO(source.read()) if source.is_packed else source.stream)
        source.check_size(4 * file.metadata.num_rows * file.metadata.num_columns)
        columns, levels = _layout(file)
        printer, text, done = _Printer(file.schema_arrow, columns), io.BytesIO(), 0
        text.write(("\t".join(table_cell(column.name) for column in columns) + "\n").encode())
        options = pyarrow.csv.WriteOptions(include_header=False, delimiter="\t")
        for batch in file.iter_batches():
            printed = [printer.printable(batch, place, done) for place in range(len(columns))]
            pyarrow.csv.write_csv(pyarrow.table(printed, names=[it.name for it in columns]), text, options)
            source.check_size(text.tell())
            done += len(batch)
    return Text(
        source.name,
        text.getvalue(),
        separators="\t",
        has_header=True,
        levels=levels,
        unfit_columns=printer.unfit,
    )


def _opened(parquet: Any, stream: Any) -> Any:
    """Polars may describe a column by a type that Arrow lacks. The file can be read without descriptions."""
    try:
        return parquet.ParquetFile(stream)
    except NotImplementedError:
        stream.seek(0)
        before, _, after = stream.read().rpartition(b"ARROW:schema")
        return parquet.ParquetFile(io.BytesIO(before + b"ARROW:unread" + after))


def _layout(file: Any) -> tuple[list[Level], tuple[int, ...]]:
    """The columns in the order to write them in, and the places of a pandas index among them."""
    levels = index_levels(file.schema_arrow, file.metadata.num_rows)
    stored = {level.stored for level in levels}
    values = [Level(name, name) for name in file.schema_arrow.names if name not in stored]
    if len(levels) == 1 and values and (corner := _corner_of_matrix(file, levels[0], values)) is not None:
        return [levels[0]._replace(name=corner), *values], ()
    # An index without a name goes first, as in pandas' text files. One that only counts the rows is left out.
    front = [level for level in levels if not level.name and isinstance(level.stored, str)]
    columns = [*front, *values, *(level for level in levels if level.name)]
    return columns, tuple(columns.index(level) for level in levels if level in columns)


def _corner_of_matrix(file: Any, index: Level, values: list[Level]) -> str | None:
    """The heading to give the index, if it names the rows of a matrix."""
    rows = file.metadata.num_rows
    is_default = index == Level("", range(rows)) and set(map(str, index.stored)) != {it.name for it in values}
    if not rows or is_default or not all(_is_numeric(file.schema_arrow.field(it.name).type) for it in values):
        return None
    batch = next(file.iter_batches(_CORNER))
    names = index.stored[: len(batch)] if isinstance(index.stored, range) else batch[index.stored].to_pylist()
    columns = [names, *(batch[it.name].cast("double", safe=False).to_pylist() for it in values[:_CORNER])]
    body = [list(map(cell_text, row)) for row in zip(*columns, strict=True)]
    corner = index.name if all(row[0].isdecimal() for row in body) else ""
    grid = [[corner, *(it.name for it in values)], *body]
    square = find_square([["", *grid[0][1:]], *body], rows + 1, len(values) + 1)
    if square and square.has_header and square.has_row_names:
        return ""
    return corner if is_cross_table(grid) else None


def _is_numeric(kind: Any) -> bool:
    from pyarrow import types

    return bool(types.is_integer(kind) or types.is_floating(kind) or types.is_boolean(kind))


class _Printer:
    """Makes columns that Arrow can write as text, and remembers those that have no text."""

    def __init__(self, schema: Any, columns: list[Level]) -> None:
        from pyarrow import types

        self.unfit: dict[int, str] = {}
        self._columns = columns
        # One moment must be spelled one way, whatever the unit of its column.
        units = [field.type.unit for field in schema if types.is_timestamp(field.type)]
        self._time_unit = max(units, key=_TIME_UNITS.index, default="s")
        self._is_matrix = all(
            types.is_boolean(schema.field(it.stored).type)
            for it in columns[1:][:_CORNER]
            if isinstance(it.stored, str)
        )

    def printable(self, batch: Any, place: int, done: int) -> Any:
        import pyarrow
        from pyarrow import types

        name, stored = self._columns[place]
        if isinstance(stored, range):
            return pyarrow.array(stored[done : done + len(batch)])
        try:
            column = decoded(batch[stored])
            kind = column.type
            if types.is_boolean(kind) and (self._is_matrix or is_weight_name(name)):
                return column.cast(pyarrow.int8())
            if types.is_timestamp(kind):
                column = column.cast(pyarrow.timestamp(self._time_unit, kind.tz))
            if types.is_float16(kind):
                return pyarrow.array(column.to_numpy(zero_copy_only=False).astype(str))
            if (
                types.is_integer(kind)
                or types.is_floating(kind)
                or types.is_decimal(kind)
                or types.is_boolean(kind)
            ):
                return column
            printed = column.cast(pyarrow.large_string())
            if not pyarrow.compute.any(pyarrow.compute.match_substring(printed, "\0")).as_py():
                return printed
        except pyarrow.ArrowException:
            pass
        self.unfit[place] = f"column {name!r} is of the type {batch[stored].type}, which has no text"
        return pyarrow.repeat(_NO_TEXT, len(batch))
