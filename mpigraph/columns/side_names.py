"""What the names of a side table's columns say."""

import re
from collections.abc import Sequence
from itertools import product

from mpigraph.columns import names as naming
from mpigraph.columns.names import plain, words_of

VERTEX_NAMES = "vertex vertices node nodes nodeid label labels name source sources target targets".split()
IDS = ("id", "ids")
_ends_as_a_vertex = re.compile(
    r".*(vertex|node|junction|intersection|station|(?<!non)stop)(id|no|number)?"
).fullmatch
is_unnamed = re.compile(r"(Unnamed: \d+)?").fullmatch
_TRIP_ENDS = [
    (re.compile(rf"\b({origin})\b"), re.compile(rf"\b({destination})\b"))
    for origin, destination in [
        ("o", "d"),
        ("h|home|res|residence", "w|work|workplace"),
        ("pu|pulocationid|pick ?up", "do|dolocationid|drop ?off"),
    ]
]
SURE_AMOUNTS = "amount trips flow demand count volume weight value".split()
AMOUNTS = {
    *SURE_AMOUNTS,
    *"flows n freq frequency total passengers commuters journeys people persons".split(),
}
_MEASURES = set(
    "distance dist length len km miles time duration minutes seconds cost fare price speed".split()
)
_GLUED_MEASURES = ("distance", "duration", "length", "traveltime")  # as in `tripduration`
_PERIODS = {"hour", "day", "weekday", "month", "period"}  # each may head a time, or the flow in that time
ZONES = {"zone", "zones", "zoneid", "taz"}


def is_usual_name(name: str) -> bool:
    words = {plain(name), *words_of(name)}
    usual = (*VERTEX_NAMES, *IDS, *AMOUNTS, *ZONES, *naming.ROLES, *naming.TAILS, *naming.HEADS)
    return not words.isdisjoint((*usual, "order", "home", "residence", "work", "workplace"))


def names_the_labels(names: Sequence[str]) -> bool:
    """So surely that the other names may be anything, even years."""
    is_pair = naming.directed_pair(names) or trip_ends(names)
    return bool(is_pair) or plain(names[0]) in (*VERTEX_NAMES, *IDS, *ZONES)


def trip_ends(names: Sequence[str]) -> list[tuple[int, int]]:
    """Such as `o_zone_id` and `d_zone_id`. Names that are otherwise alike come first."""
    spelled = {
        column: " ".join(words)
        for column, words in enumerate(map(words_of, names))
        if _PERIODS.isdisjoint(words) and not names_a_number(names[column])
    }
    pairs = []
    for ends in _TRIP_ENDS:
        origins, destinations = (
            [(column, end.sub("", name)) for column, name in spelled.items() if end.search(name)]
            for end in ends
        )
        pairs += [(rest != other, (one, two)) for (one, rest), (two, other) in product(origins, destinations)]
    return [pair for _, pair in sorted(pairs) if pair[0] != pair[1]]


def names_a_vertex(name: str) -> bool:
    """As `nearest_node` does, but not `distance_to_node`."""
    is_quantity = not {"per", *AMOUNTS, *_MEASURES}.isdisjoint(words_of(name))
    return bool(_ends_as_a_vertex(plain(name))) and not is_quantity


def names_a_number(name: str) -> bool:
    words = words_of(name)
    is_row_id = words[0] in ("trip", "person", "household", "id") and naming.names_no_quantity(name)
    return (
        is_row_id
        or naming.is_no_end(name)
        or not (AMOUNTS | _MEASURES).isdisjoint(words)
        or words == ["hour"]
    )


def may_name_an_amount(name: str) -> bool:
    """Of the names of other things, a measure or a period still may. An id or a place never does."""
    return words_of(name)[-1] in _PERIODS or not (naming.names_no_quantity(name) or names_a_vertex(name))


def names_something_else(name: str) -> bool:
    words = [word for word in words_of(name) if word] or [""]
    is_measure = words[-1] in _MEASURES or (not _MEASURES.isdisjoint(words) and AMOUNTS.isdisjoint(words))
    is_measure = is_measure or words[-1].endswith(_GLUED_MEASURES)
    return is_measure or naming.names_no_quantity(name) or names_a_vertex(name)
