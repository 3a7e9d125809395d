"""Columns in the few types that GeoJSON, GeoPackages and Shapefiles share, with no value changed.

Two kinds of text column are marked in their field's metadata: JSON, and times. Those are ISO 8601 text, in
which each keeps its own offset from UTC.
"""

import json
import math
import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from mpigraph.interchange.arrow import decoded
from mpigraph.interchange.geometry.ground import geo_library

_EXTENSION, _JSON = b"ARROW:extension:name", b"arrow.json"
_OF_JSON = {_EXTENSION: _JSON, b"ARROW:extension:metadata": b""}
_MARKS_OF_JSON = ((_EXTENSION, _JSON), (b"GDAL:OGR:subtype", b"JSON"))  # the second is that of GDAL 3.9
_OF_TIMES = {b"mpigraph:holds": b"times"}
_WIDTH = b"GDAL:OGR:width"
_IS_DATE = re.compile(r"\d{4}-\d\d-\d\d").fullmatch
_DIGITS = {"s": 0, "ms": 3, "us": 6, "ns": 9}  # of a second
_WHOLE_SECONDS = len("2024-01-31T12:00:00")
_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-]\d\d:\d\d)?", re.ASCII).fullmatch


class Field(NamedTuple):
    name: str
    cells: Any  # of Arrow
    metadata: dict[bytes, bytes] | None = None

    @property
    def field(self) -> Any:
        return geo_library("pyarrow").field(self.name, self.cells.type, metadata=self.metadata)

    @property
    def is_json(self) -> bool:
        is_marked = any(mark in _MARKS_OF_JSON for mark in (self.metadata or {}).items())
        return is_marked or getattr(self.cells.type, "extension_name", "") == _JSON.decode()

    @property
    def is_times(self) -> bool:
        return self.metadata == _OF_TIMES


def columns_of(table: Any) -> list[Field]:
    return [Field(it.name, cells, it.metadata) for it, cells in zip(table.schema, table.columns, strict=True)]


def table_of(columns: list[Field]) -> Any:
    pyarrow = geo_library("pyarrow")
    return pyarrow.table([it.cells for it in columns], schema=pyarrow.schema([it.field for it in columns]))


def text_column(name: str, texts: list[Any], metadata: dict[bytes, bytes] | None = None) -> Field:
    return Field(name, geo_library("pyarrow").array(texts, "string"), metadata)


def times_column(name: str, texts: list[Any]) -> Field:
    return text_column(name, texts, _OF_TIMES)


def json_column(name: str, values: list[Any]) -> Field:
    return text_column(name, [None if it is None else json_text(it) for it in values], _OF_JSON)


def _as_text(value: Any) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return f"{'-' * (value.days < 0)}PT{abs(value).total_seconds():.6f}S"
    return value.hex() if isinstance(value, bytes) else str(value)


json_text = json.JSONEncoder(ensure_ascii=False, check_circular=False, default=_as_text).encode


def column_of_values(name: str, values: list[Any]) -> Field:
    """For a file whose cells each have a type of their own. Values that share no type are kept as JSON."""
    pyarrow, given = geo_library("pyarrow"), [it for it in values if it is not None]
    kinds = set(map(type, given))
    if kinds <= {str}:
        if given and all(map(is_time, given)):
            return times_column(name, values)
        column = text_column(name, values)
        with suppress(pyarrow.ArrowInvalid):
            if given and all(map(_IS_DATE, given)):
                return Field(name, column.cells.cast(pyarrow.date32()))
        return column
    if kinds == {list}:
        kinds = {type(item) for items in given for item in items if item is not None}
    if kinds in ({bool}, {int}, {float}, {int, float}, {str}, {bytes}):
        with suppress(pyarrow.ArrowInvalid, OverflowError):  # for numbers that 64 bits would round
            return Field(name, pyarrow.array(values))
    return json_column(name, values)


def in_plain_types(column: Field) -> tuple[Field, str | None]:
    """The column as numbers, truth values, dates, text or bytes; and what it became, if its type is lost."""
    pyarrow, name = geo_library("pyarrow"), column.name
    types, cells = pyarrow.types, decoded(_in_one_piece(column.cells))
    kind = cells.type
    if column.is_json or column.is_times:
        return Field(name, cells.cast("string"), _OF_JSON if column.is_json else _OF_TIMES), None
    if types.is_timestamp(kind):
        became = f"times with offsets from UTC, without the name {kind.tz}" if has_named_zone(cells) else None
        return times_column(name, time_texts(cells)), became
    if types.is_nested(kind):
        return json_column(name, cells.to_pylist()), "JSON text"
    if kind == pyarrow.uint64() or types.is_decimal(kind):
        return _plain_numbers(name, cells)
    if types.is_float16(kind):
        return Field(name, cells.cast("float32")), None
    if types.is_integer(kind) or types.is_floating(kind) or types.is_boolean(kind):
        return Field(name, cells), None
    if types.is_date(kind):
        return Field(name, cells.cast("date32")), None
    if "binary" in str(kind):
        return Field(name, cells.cast("binary")), None
    if "string" in str(kind) or types.is_null(kind):
        width = {key: it for key, it in (column.metadata or {}).items() if key == _WIDTH}
        return Field(name, cells.cast("string"), width or None), None
    if types.is_time(kind):
        return Field(name, cells.cast("string")), "text"
    return text_column(name, [None if it is None else _as_text(it) for it in cells.to_pylist()]), "text"


def _in_one_piece(cells: Any) -> Any:
    return cells.chunk(0) if getattr(cells, "num_chunks", 0) == 1 else cells


def _plain_numbers(name: str, cells: Any) -> tuple[Field, str | None]:
    """For types that may have more digits than the usual ones."""
    pyarrow = geo_library("pyarrow")
    if not getattr(cells.type, "scale", 0):
        with suppress(pyarrow.ArrowInvalid):
            return Field(name, cells.cast("int64")), None
    else:
        numbers = cells.to_pylist()
        if all(it is None or Decimal(repr(float(it))) == it for it in numbers):
            doubles = [None if it is None else float(it) for it in numbers]
            return Field(name, pyarrow.array(doubles, "f8")), None
    return Field(name, cells.cast("string")), "text, which keeps all its digits"


def without_bytes(column: Field) -> tuple[Field, str | None]:
    """As `in_plain_types`, for a format that holds no bytes."""
    column, became = in_plain_types(column)
    if column.cells.type != "binary":
        return column, became
    texts = [None if it is None else it.hex() for it in column.cells.to_pylist()]
    return text_column(column.name, texts), "hexadecimal text"


def is_same(cell: Any, other: Any) -> bool:
    return bool(cell == other) or all(isinstance(it, float) and math.isnan(it) for it in (cell, other))


def is_time(text: str) -> bool:
    try:
        return bool(_TIME(text) and datetime.fromisoformat(text))
    except ValueError:
        return False


def time_texts(column: Any) -> list[str | None]:
    """For a column of timestamps. Python's own would lose the nanoseconds."""
    pyarrow, digits = geo_library("pyarrow"), _DIGITS[column.type.unit]
    ticks = column.cast(pyarrow.int64()).to_pylist()
    seconds = [None if tick is None else tick // 10**digits for tick in ticks]
    moments = pyarrow.array(seconds, pyarrow.timestamp("s", column.type.tz)).to_pylist()

    def text(moment: datetime, tick: int) -> str:
        whole, fraction = moment.isoformat(), f"{tick % 10**digits:0{digits}}".rstrip("0").ljust(3, "0")
        return f"{whole[:_WHOLE_SECONDS]}.{fraction}{whole[_WHOLE_SECONDS:].replace('+00:00', 'Z')}"

    return [moment and text(moment, tick) for moment, tick in zip(moments, ticks, strict=True)]


def has_named_zone(column: Any) -> bool:
    """Such as Europe/Oslo, of which text keeps only the offsets."""
    return not re.fullmatch(r"(Etc/)?UTC|[+-][\d:]+", column.type.tz or "UTC")


def timestamps(column: Any) -> Any:
    """For a column of text. None unless all its times have one offset, as a column of timestamps must."""
    pyarrow = geo_library("pyarrow")
    times = [_TIME(text) for text in column.drop_null().to_pylist()]
    zones = {"UTC" if time[2] in ("Z", "+00:00") else time[2] for time in times if time}
    if None in times or len(zones) > 1:
        return None
    digits = max((len(time[1] or ".") - 1 for time in times if time), default=0)
    unit = next(unit for unit, most in _DIGITS.items() if most >= max(digits, _DIGITS["ms"]))
    try:
        return column.cast(pyarrow.timestamp(unit, zones.pop() if zones else None))
    except pyarrow.ArrowInvalid:
        return None
