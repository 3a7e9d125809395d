"""Times as ISO 8601 text, in which each keeps its own offset from UTC, and as Arrow's timestamps."""

import re
from datetime import datetime
from typing import Any

from mpigraph.interchange.geometry.ground import geo_library

_DIGITS = {"s": 0, "ms": 3, "us": 6, "ns": 9}  # of a second
_WHOLE_SECONDS = len("2024-01-31T12:00:00")
_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-]\d\d:\d\d)?", re.ASCII).fullmatch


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
