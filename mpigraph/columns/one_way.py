"""The marks of one-way streets, in the words of OpenStreetMap, Geofabrik and Esri."""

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
    for name in names:
        if plain(str(name)) in ("junction", "othertags"):
            is_circle = np.array(
                [not word and _is_roundabout(it) for word, it in zip(words, column(name), strict=True)], bool
            )
            sense[is_circle] = ALONG
            remarks += [f"the roundabouts without a mark ({is_circle.sum():,}) go one way"] * bool(
                is_circle.any()
            )
    return sense, remarks


def _is_roundabout(tag: Any) -> bool:
    """GDAL keeps the rarer tags of a way in one text."""
    return isinstance(tag, str) and any(tag == it or f'"junction"=>"{it}"' in tag for it in _ROUNDABOUTS)
