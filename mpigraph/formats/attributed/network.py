"""Collects vertices and edges as a file gives them, and keeps only the attributes that can matter."""

import re
import unicodedata
from array import array
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from mpigraph.columns.direction import is_two_way
from mpigraph.columns.names import is_weight_name
from mpigraph.columns.roles import weight_attribute
from mpigraph.columns.table import Doubt, some_of
from mpigraph.core.csr import Array
from mpigraph.errors import Guess, InputError
from mpigraph.formats.listing import Listing, Request
from mpigraph.formats.text.label_spelling import sorted_labels
from mpigraph.formats.text.preview import TOO_LONG, Text
from mpigraph.formats.text.scanner import LONGEST_FIELD
from mpigraph.interchange.networks import coordinates_given

DEEPEST = 100  # levels of nesting
TOO_DEEP = f"it is nested deeper than the limit of {DEEPEST} levels"
_LIKELY_LABELS = ("name", "label", "title")
_AXES = ("x", "y")
_NO_VALUE = frozenset([None, "NaN"])  # igraph writes NaN for an edge without the attribute


class ParsedNetwork:
    """Values are text. A vertex and an edge are known by their numbers, in the order of the file."""

    def __init__(self, text: Text, request: Request, title: str) -> None:
        self.notes: list[str] = []
        self.crs: str | None = None  # of the vertices' x and y
        self.numbers: dict[str, int] = {}  # of the vertices, by id
        self.edge_defaults: dict[str, str] = {}
        self.vertex_defaults: dict[str, str] = {}
        self._text, self._request, self._title = text, request, title
        self._tails, self._heads, self._is_arc = array("i"), array("i"), bytearray()
        self._examples: dict[str, str] = {}
        self._edge_values: dict[str, list[str | None]] = {}
        self._vertex_values: dict[str, dict[int, str] | None] = {}

    def refusal(self, cause: str, line: int | None = None) -> InputError:
        return self._text.error(cause, line)

    def invalid(self, cause: str, line: int | None = None) -> InputError:
        return self._text.error(f"this is not valid {self._title}: {cause}", line)

    def vertex(self, name: str) -> int:
        return self.numbers.setdefault(name, len(self.numbers))

    def edge(self, tail: str, head: str, is_arc: bool) -> int:
        numbers = self.numbers
        self._tails.append(numbers.setdefault(tail, len(numbers)))
        self._heads.append(numbers.setdefault(head, len(numbers)))
        self._is_arc.append(is_arc)
        return len(self._is_arc) - 1

    def edge_with(self, tail: str, head: str, is_arc: bool, values: Iterable[tuple[str, str]]) -> bool:
        """Add an edge and its attributes, and return whether one of them, `directed`, overrides `is_arc`."""
        edge, is_stated = self.edge(tail, head, is_arc), False
        for name, value in values:
            if name.lower() == "directed" and (goes_back := is_two_way(name, value)) is not None:
                self._is_arc[edge], is_stated = not goes_back, True
            else:
                self.set_of_edge(edge, name, value)
        return is_stated

    def vertices(self, names: list[str]) -> list[int]:
        try:
            return list(map(self.numbers.__getitem__, names))
        except KeyError:
            return list(map(self.vertex, names))

    def edges(
        self, tails: list[str], heads: list[str], is_arc: bool, values: list[tuple[str, list[str]]]
    ) -> None:
        """Many at once, with columns of the attributes that it collects. An empty text is no value."""
        first = len(self._is_arc)
        self._tails.extend(self.vertices(tails))
        self._heads.extend(self.vertices(heads))
        self._is_arc += bytes([is_arc]) * len(tails)
        for name, column in values:
            if len(known := self._edge_values[name]) <= first and all(map(str.strip, column)):
                known += [None] * (first - len(known)) + column
            else:
                for edge, value in enumerate(column, first):
                    self.set_of_edge(edge, name, value)

    def collects_of_edges(self, name: str) -> bool:
        return name in self._edge_values

    def keeps_of_edges(self, name: str) -> bool:
        """Whether further values of this attribute matter."""
        return name in self._edge_values or name not in self._examples

    def keeps_of_vertices(self, name: str) -> bool:
        if name not in self._vertex_values:
            asked = self._request.options.label_column
            is_kept = name.lower() in (_LIKELY_LABELS if asked is None else [str(asked).lower()])
            is_kept |= name in _AXES
            self._vertex_values[name] = {} if is_kept else None
        return self._vertex_values[name] is not None

    def set_of_edge(self, edge: int, name: str, value: str) -> None:
        if name not in self._examples and value.strip():
            self._examples[name] = value.strip()[:100]
            asked = self._request.options.weight_column
            is_kept = is_weight_name(name) if asked is None else name.lower() == str(asked).lower()
            if is_kept and self._request.wants_weights:
                self._edge_values[name] = []
        if (values := self._edge_values.get(name)) is not None and value.strip():
            values.extend([None] * (edge + 1 - len(values)))
            values[edge] = value if values[edge] in (None, value) else f"{values[edge]} and also {value}"

    def set_of_vertex(self, vertex: int, name: str, value: str) -> None:
        if self.keeps_of_vertices(name) and (values := self._vertex_values[name]) is not None:
            values[vertex] = value

    def listing(self, directed: bool | None, prefers_labels: bool = False) -> Listing:
        """`directed` is what the file says of a graph without edges, or None if it says nothing at all."""
        names = self._names(prefers_labels)
        self._check_spelling(names)
        labels, places = sorted_labels([unicodedata.normalize("NFC", name) for name in names])
        if len(labels) != len(names):
            raise self._text.error("two vertices have the same id")
        tails, heads = (places[np.array(ends, np.int32)] for ends in (self._tails, self._heads))
        listing = self._weighted(Listing(self._title, labels, tails, heads))
        listing = listing._replace(coordinates=self._coordinates(places), crs=self.crs)
        if directed is None:
            return listing.noting(*self.notes)
        if not self._is_arc:
            return listing._replace(directed=directed, symmetric=not directed).noting(*self.notes)
        return listing.mixed(~np.array(self._is_arc, bool), self._request.options.directed).noting(
            *self.notes
        )

    def _coordinates(self, places: Array) -> Array | None:
        axes = [self._vertex_values.get(name) or {} for name in _AXES]
        if not all(len(values) == len(places) for values in axes):
            return None
        return coordinates_given([[values[it] for values in axes] for it in range(len(places))], places)

    def _check_spelling(self, names: list[str]) -> None:
        if max(map(len, names), default=0) > LONGEST_FIELD:
            raise self.refusal(TOO_LONG)
        try:
            "".join(names).encode()
        except UnicodeEncodeError as error:
            half = error.object[error.start]
            raise self.refusal(
                f"a label holds {half!r}, half of a surrogate pair, which is no text"
            ) from None

    def _names(self, prefers_labels: bool) -> list[str]:
        ids, asked = list(self.numbers), self._request.options.label_column
        columns = {
            name: [values.get(vertex, self.vertex_defaults.get(name, "")) for vertex in range(len(ids))]
            for name, values in self._vertex_values.items()
            if values is not None and (name not in _AXES or name == asked)
        }
        faults = {name: _fault(ids, column) for name, column in columns.items()}
        if asked is not None:
            if not columns and (str(asked).lower() == "id" or not ids):
                return ids
            if not columns:
                known = some_of(["id", *self._vertex_values])
                raise self._text.error(f"no vertex has the attribute {asked!r}; there are: {known}")
            name = asked if asked in columns else next(iter(columns))
            if faults[name]:
                raise self._text.error(f"the attribute {name!r} cannot label the vertices: {faults[name]}")
            return columns[name]
        if prefers_labels and "label" in columns:
            if not faults["label"]:
                return columns["label"]
            self.notes.append(f"the vertices go by their ids, since among their labels {faults['label']}")
        for name in [name for name, column in columns.items() if not faults[name] and column != ids][:1]:
            self.notes.append(f"the vertices go by their ids; --label-column {name} would use that attribute")
        return ids

    def _weighted(self, listing: Listing) -> Listing:
        examples = {**self._examples, **{k: v.strip() for k, v in self.edge_defaults.items() if v.strip()}}
        name, notes = weight_attribute(examples | self._examples, self._request.asked)
        if name is None or not self._request.wants_weights:
            return listing._replace(unused=name and f"weight attribute {name!r}").noting(*notes)
        default, given = self.edge_defaults.get(name), self._edge_values.get(name, [])
        values = [default if value in _NO_VALUE else value for value in given]
        values += [default] * (len(listing.tails) - len(given))
        for loop in np.flatnonzero(listing.tails == listing.heads).tolist():
            values[loop] = "1"
        if missing := values.count(None):
            notes.append(Guess(f"edges without a weight ({missing:,}) weigh 1"))
        try:
            listing = listing.weighing(_numbers([value or "1" for value in values]), self._request.use)
        except Doubt:
            raise
        except (InputError, ValueError) as error:
            cause = re.sub("could not convert string to float: (.*)", r"\1 is not a number", str(error))
            raise self._text.error(f"attribute {name!r}: {cause}; see --weight-column") from None
        if len(examples) > 1 and name.lower() != "weight":
            listing = listing._replace(used=f"attribute {name!r}")
        return listing.noting(*notes)


def _fault(ids: list[str], labels: list[str]) -> str | None:
    if "" in labels:
        return f"vertex {ids[labels.index('')]} has none"
    return next((f"{label!r} stands twice" for label, count in Counter(labels).items() if count > 1), None)


def _numbers(texts: list[str]) -> Array:
    """A program wrote these from its integers and doubles, so they are read as those."""
    values = np.fromiter(map(float, texts), np.float64, len(texts))
    if (np.abs(values) >= 2**53).any():
        numbers: list[Any] = [int(it) if it.strip().lstrip("+-").isdecimal() else float(it) for it in texts]
        return np.array(numbers, object)
    return values
