"""What the names of columns and attributes say."""

import re
from collections.abc import Sequence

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
    is_id = _ID.fullmatch(plain(name)) or _GLUED_ID.fullmatch(words[-1])
    return bool(is_id or words[-1] in _NO_QUANTITIES or words[:2] == ["hour", "of"])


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
