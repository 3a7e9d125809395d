"""What Arrow tables and Parquet files have in common: encoded columns, and the index of a pandas frame."""

from typing import Any, NamedTuple
from uuid import UUID

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.errors import InputError

_UNNAMED = "__index_level_"
_UUID_BYTES = 16


class Level(NamedTuple):
    """One level of a pandas index."""

    name: str  # empty if it has none
    stored: str | range  # the column that holds it, or the numbers that only the metadata states


def index_levels(schema: Any, rows: int) -> list[Level]:
    """pandas stores an index after the other columns, and an evenly rising one only in its metadata."""
    try:
        stated = (schema.pandas_metadata or {}).get("index_columns", [])
        ranges = [
            Level(str(it["name"] or ""), range(it["start"], it["stop"], it["step"]))
            for it in stated
            if isinstance(it, dict)
        ]
    except (ValueError, KeyError, TypeError, AttributeError):  # the columns can be read without it
        stated, ranges = [], []
    columns = [name for name in schema.names if name in stated or name.startswith(_UNNAMED)]
    levels = [Level("" if name.startswith(_UNNAMED) else name, name) for name in columns]
    # A table that was filtered since keeps metadata that no longer fits it.
    return levels or [it for it in ranges if len(it.stored) == rows and it.name not in schema.names]


def check_columns(table: Any) -> None:
    """Arrow's own code trusts the offsets and indices in a column."""
    import pyarrow

    for name, column in zip(table.column_names, table.columns, strict=True):
        try:
            column.validate(full=True)
        except pyarrow.ArrowException as error:
            if "UTF8" not in str(error):  # such text is safe to read, and may go unused
                raise InputError(f"column {name!r} is malformed: {error}") from None


def values_of(column: Any) -> Array:
    """Empty text is missing, since that is how Arrow reads an empty cell of a CSV file."""
    values = np.asarray(column := decoded(column))
    is_text = str(column.type) in ("string", "large_string", "string_view")
    return np.where(values == "", np.array(None), values) if is_text else values


def decoded(column: Any) -> Any:
    """The column as plain values: without a dictionary or runs, and with UUIDs as their usual text."""
    import pyarrow
    import pyarrow.compute

    kinds = pyarrow.types
    if kinds.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    elif kinds.is_run_end_encoded(column.type):
        column = pyarrow.compute.run_end_decode(column)
    if isinstance(column.type, pyarrow.BaseExtensionType):
        column = column.cast(column.type.storage_type)
    if kinds.is_fixed_size_binary(column.type) and column.type.byte_width == _UUID_BYTES:
        return pyarrow.array([it and str(UUID(bytes=it)) for it in column.to_pylist()], pyarrow.string())
    return column
