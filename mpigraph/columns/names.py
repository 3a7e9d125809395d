"""What the names of columns say, in the table of a graph and in a side table."""

import re
from collections.abc import Sequence
from itertools import product

TAILS = "source src from origin orig tail sender parent start von quelle départ origen desde level0".split()
HEADS = "target tgt dst dest destination to head receiver recipient child end sink".split()
HEADS += "nach ziel cible arrivée destino hasta level1".split()
WEIGHTS = "weight weights w wt cost length len distance dist value gewicht poids peso".split()
_MARGINS = {"total", "totals", "sum", "all", "grandtotal", "margin", "rowtotal", "columntotal"}
LETTERS = [("u", "v"), ("i", "j"), ("x", "y"), ("s", "t"), ("row", "col"), ("row", "column")]
NOUNS = "(node|vertex|id|name|label|index|station|city|airport|user)*"
ROLES = set(
    """actor airport alter author bait boss buyer caller callee cited citing city coauthor country
    director ego employee exporter film followed followee follower friend gene group id importer
    item manager member movie name neighbor neighbour node paper parent participant partner person
    post pre predator prey product protein regulator seller station supervisor user vertex word""".split()
)
_SPAN = {"start", "end"}  # as often times as places
_ROW_NUMBERS = re.compile(r"|unnamed\d+|index|level0|(edge|link|object|f|row)(id|no|number)|edge")
_CIRCUMSTANCES = "year date time timestamp datetime month day layer type relation interaction key".split()
_ID = re.compile(r"unnamed\d+|(edge|link|object|row|trip|person|household|hh|zone|node|[fgou])(id|no|number)")
_WORDS_IN_ID = "paid|valid|grid|brid|covid|madrid|liquid|solid|fluid|rapid|lipid|acid"
_GLUED_ID = re.compile(rf"(?!.*({_WORDS_IN_ID})$)\w{{3,}}id")  # such as `bikeid`
_NO_QUANTITIES = set(
    """id ids code key index idx year month day weekday date hour period timestamp lat latitude lon lng
    longitude x y zone taz type mode purpose class category rank zip gender sex""".split()
)
_DETAILS = {"year", "date", "time", "timestamp", "month", "day", "lat", "lon", "lng", "x", "y", "type"}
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


def plain(name: str) -> str:
    """A column's name without case, punctuation or a unit in brackets."""
    return "".join(filter(str.isalnum, name.partition("(")[0].partition("[")[0])).lower()


def words_of(name: str) -> list[str]:
    """Of `trip_id`, `Trip ID`, `tripId` or `PULocationID`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name)
    return re.split(r"[\W_]+", spaced.lower())


def names_no_quantity(name: str) -> bool:
    """Whether it names an id, a place, a category or a point in time, which are numbers but no amounts."""
    words = [word for word in words_of(name) if word]
    if not words or "per" in words or words[-2:] == ["peak", "hour"]:  # these are flows
        return False
    return names_an_id(name) or words[-1] in _NO_QUANTITIES or words[:2] == ["hour", "of"]


def names_an_id(name: str) -> bool:
    last = next(filter(None, reversed(words_of(name))), "")
    return bool(last == "id" or _ID.fullmatch(plain(name)) or _GLUED_ID.fullmatch(last))


def is_weight_name(name: str) -> bool:
    return plain(name).removeprefix("edge") in WEIGHTS


def weight_columns(names: Sequence[str]) -> list[int]:
    """The columns whose names say that they hold weights; one named `weight` beats the others."""
    best = [column for column, name in enumerate(names) if plain(name).removeprefix("edge") == "weight"]
    return best or [column for column, name in enumerate(names) if is_weight_name(name)]


def is_no_end(name: str) -> bool:
    """Whether the name is that of a row number, a weight, or a circumstance such as a time."""
    word = plain(name)
    return bool(_ROW_NUMBERS.fullmatch(word)) or word in _CIRCUMSTANCES or is_weight_name(name)


def directed_pair(names: Sequence[str]) -> tuple[int, int] | None:
    """Such as `Source` and `to_node_id`, or `src_ip` and `dst_ip`."""
    words = [plain(name) for name in names]
    tail, head = _best_column(words, TAILS), _best_column(words, HEADS)
    if tail is not None and head is not None:
        is_triple = words[head : tail + 1] == ["head", "relation", "tail"]  # of a knowledge graph
        return (head, tail) if is_triple else (tail, head)
    parts = list(map(words_of, names))
    for column, name in enumerate(parts):
        for place, part in enumerate(name):
            if part in TAILS and part not in _SPAN and _DETAILS.isdisjoint(name):
                twins = [[*name[:place], word, *name[place + 1 :]] for word in HEADS]
                if twin := next((twin for twin in twins if twin in parts), None):
                    return column, parts.index(twin)
    return None


def is_span(names: Sequence[str], pair: tuple[int, int]) -> bool:
    return {plain(names[end]) for end in pair} == _SPAN


def numbered_pairs(names: Sequence[str]) -> list[tuple[int, int]]:
    """Such as `protein1` and `protein2`, or `id_a` and `id_b`."""
    words = [plain(name) for name in names]
    twins = [word[:-1] + {"1": "2", "a": "b"}.get(word[-1:], "?") for word in words]
    return [
        (column, words.index(twin)) for column, twin in enumerate(twins) if len(twin) > 1 and twin in words
    ]


def lettered_pairs(names: Sequence[str]) -> list[tuple[int, int]]:
    words = [plain(name) for name in names]
    return [(words.index(one), words.index(other)) for one, other in LETTERS if {one, other} <= set(words)]


def _best_column(words: list[str], wanted: list[str]) -> int | None:
    for part in wanted:
        for column, word in enumerate(words):
            if part in word and re.fullmatch(NOUNS, word.replace(part, "", 1)):
                return column
    return None


def is_margin(name: str) -> bool:
    """Whether this heads the totals of a matrix."""
    return plain(name) in _MARGINS


def is_usual_name(name: str) -> bool:
    words = {plain(name), *words_of(name)}
    usual = (*VERTEX_NAMES, *IDS, *AMOUNTS, *ZONES, *ROLES, *TAILS, *HEADS)
    return not words.isdisjoint((*usual, "order", "home", "residence", "work", "workplace"))


def names_the_labels(names: Sequence[str]) -> bool:
    """So surely that the other names may be anything, even years."""
    is_pair = directed_pair(names) or trip_ends(names)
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
    is_row_id = words[0] in ("trip", "person", "household", "id") and names_no_quantity(name)
    return is_row_id or is_no_end(name) or not (AMOUNTS | _MEASURES).isdisjoint(words) or words == ["hour"]


def may_name_an_amount(name: str) -> bool:
    """Of the names of other things, a measure or a period still may. An id or a place never does."""
    return words_of(name)[-1] in _PERIODS or not (names_no_quantity(name) or names_a_vertex(name))


def names_something_else(name: str) -> bool:
    words = [word for word in words_of(name) if word] or [""]
    is_measure = words[-1] in _MEASURES or (not _MEASURES.isdisjoint(words) and AMOUNTS.isdisjoint(words))
    is_measure = is_measure or words[-1].endswith(_GLUED_MEASURES)
    return is_measure or names_no_quantity(name) or names_a_vertex(name)
