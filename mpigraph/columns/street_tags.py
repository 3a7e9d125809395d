"""What the columns of a street layer say, in the words of OpenStreetMap, Geofabrik and Esri."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from mpigraph.columns.names import plain
from mpigraph.core.csr import Array
from mpigraph.errors import Guess, InputError

# A street's *sense*: along the way that it is drawn, against it, and so on.
ALONG, AGAINST, BOTH_WAYS, CLOSED = 1, -1, 0, 2
_SENSES = dict.fromkeys("1 1.0 true yes y ft f".split(), ALONG)
_SENSES |= dict.fromkeys("-1 -1.0 reverse tf t".split(), AGAINST)
_SENSES |= dict.fromkeys(["", *"0 0.0 false no n b both reversible alternating".split()], BOTH_WAYS)
_ROUNDABOUTS = ("roundabout", "circular")


def senses(
    cells: list[str], names: Sequence[Any], column: Callable[[Any], list[Any]]
) -> tuple[Array, list[str]]:
    """The sense of each row, and remarks. `column` gives the cells of any column among `names`."""
    cells = [_tag(cell, "oneway") for cell in cells]
    words = [cell.strip().lower() for cell in cells]
    if unknown := sorted((seen := set(words)) - set(_SENSES)):
        kinds = (
            "1, yes, F or FT for one way, -1, T or TF for the reverse, and 0, no, B or nothing for both ways"
        )
        raise InputError(
            f"the one-way column has the value {cells[words.index(unknown[0])]!r}; it takes {kinds}"
        )
    meanings, remarks = dict(_SENSES), list[str]()
    if seen & {"f", "t"} and "b" not in seen and "fclass" not in names:
        doubt = "F is read as one way along the line, and T as against it, as Geofabrik has them"
        remarks.append(Guess(f"{doubt}; if they mean false and true, write no and yes"))
    if "n" in seen and seen & {"ft", "tf"}:
        meanings["n"] = CLOSED
        remarks.append(f"the streets marked N ({words.count('n'):,}) are closed, as Esri has it")
    sense = np.array([meanings[word] for word in words], np.int8)
    is_circle = np.zeros(len(words), bool)
    for name in names:
        if plain(str(name)) in ("junction", "othertags"):
            is_circle |= np.array([_tag(it, "junction") in _ROUNDABOUTS for it in column(name)], bool)
    is_circle &= np.array([not word for word in words], bool)
    sense[is_circle] = ALONG
    if is_circle.any():
        remarks.append(f"the roundabouts that have no one-way value ({is_circle.sum():,}) go one way")
    return sense, remarks


def _tag(cell: Any, key: str) -> str:
    """A cell's text. But GDAL keeps most of OpenStreetMap's tags in one cell, as `"key"=>"value",...`."""
    if not isinstance(cell, str):
        return ""
    if '"=>"' not in cell:
        return cell
    found = re.search(f'(?:^|,)"{key}"=>"([^"]*)"', cell)
    return found[1] if found else ""


def remarks_on_ways(names: Sequence[Any], column: Callable[[Any], list[Any]]) -> list[str]:
    """An extract of OpenStreetMap has every kind of line. Only its streets have the tag `highway`."""
    if not has_ways(names):
        return []
    is_other = [not isinstance(it, str | list) or not it for it in column("highway")]
    if all(is_other) or not any(is_other):
        return []
    fact = f"{sum(is_other):,} of the {len(is_other):,} rows have no `highway`"
    return [
        Guess(f"{fact}, and may be railways, rivers or fences; they count as streets unless you remove them")
    ]


def has_ways(names: Sequence[Any]) -> bool:
    return "highway" in names and any(plain(str(it)) in ("osmid", "othertags") for it in names)
