"""What the writers of features share."""

import sqlite3
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.errors import InputError, file_error
from mpigraph.formats.geo.cells import Field, columns_of
from mpigraph.formats.geo.layer import Features, free_name, geometry_kinds
from mpigraph.interchange.arrow import index_levels
from mpigraph.interchange.geometry.ground import Ground, geo_library

_OF_LIBRARIES = (RuntimeError, ValueError, OverflowError, sqlite3.Error)  # pyogrio's are RuntimeErrors


class FeatureWriter(ABC):
    """Writes the input's features with further columns of scores.

    `prepare` does all that needs no scores, so that refusals and warnings come before the computing.
    """

    title: str  # of the format

    def __init__(self, path: str, features: Features, scores: list[str]) -> None:
        self.path, self.features, self.ground = path, features, Ground(features.crs)
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self._scores = scores
        self._score_names: list[str] = []  # as the file has them

    def companions(self) -> list[Path]:
        """The other files that writing replaces or removes."""
        return []

    def prepare(self) -> None:
        with self._refusing():
            self._prepare()

    def write(self, scores: dict[str, Array]) -> None:
        with self._refusing():
            self._write(self._score_columns(scores))

    @abstractmethod
    def _prepare(self) -> None: ...

    @abstractmethod
    def _write(self, scores: list[Field]) -> None: ...

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except (InputError, BrokenPipeError, MemoryError):
            raise
        except OSError as error:
            raise file_error(self.path, f"cannot write: {error.strerror or error}") from None
        except (*_OF_LIBRARIES, geo_library("pyarrow").ArrowException) as error:
            advice = "" if self.path.lower().endswith(".parquet") else "; a .parquet file holds any features"
            raise file_error(self.path, f"cannot write: {error}{advice}") from None

    def _name_scores(self, taken: list[str]) -> None:
        for name in self._scores:
            self._score_names.append(free := free_name(name, [*taken, *self._score_names]))
            if free != name:
                self.notes.append(f"the input has a column {name!r} already, so the new one is {free!r}")

    def _score_columns(self, scores: dict[str, Array]) -> list[Field]:
        array = geo_library("pyarrow").array
        return [
            Field(new, array(scores[old])) for old, new in zip(self._scores, self._score_names, strict=True)
        ]

    def _zero_scores(self) -> list[Field]:
        """For a rehearsal."""
        return self._score_columns(dict.fromkeys(self._scores, np.zeros(len(self.features.shapes))))

    def _fitted_columns(self, fit: Callable[[Field], tuple[Field, str | None]]) -> list[Field]:
        """The input's columns in this format's types."""
        columns = []
        for given in [*columns_of(self.features.stored), *self._implicit_index()]:
            column, became = fit(given)
            columns.append(column)
            if became:
                self.warnings.append(f"in a {self.title}, column {column.name!r} becomes {became}")
        return columns

    def _implicit_index(self) -> list[Field]:
        """pandas keeps evenly rising ids in a Parquet file's metadata alone."""
        table, rows = self.features.stored, len(self.features.shapes)
        return [
            Field(free_name(name or "index", table.column_names), geo_library("pyarrow").array(ids, "int64"))
            for name, ids in index_levels(table.schema, rows)
            if isinstance(ids, range) and (name or ids != range(rows))
        ]

    def _warn_of_measures(self) -> None:
        """For a format that has no M coordinate."""
        if any(kind.has_m for kind in geometry_kinds(self.features)):
            self.warnings.append(f"a {self.title} has no M coordinate, so the lines lose theirs")
