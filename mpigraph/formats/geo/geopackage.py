"""GeoPackages: a layer's values as they are stored, and writing one layer among others."""

import os
import shutil
import sqlite3
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from mpigraph.columns.table import some_of
from mpigraph.core.host.files import check_room, is_stream, whole_file
from mpigraph.errors import InputError, file_error
from mpigraph.formats.geo.cells import (
    Field,
    column_of_values,
    columns_of,
    in_plain_types,
    table_of,
    times_column,
)
from mpigraph.formats.geo.database import connected, copy_database, held_alone, journals_of, quoted
from mpigraph.formats.geo.gdal import ROW_NUMBERS, changes, layer_kind, write_layer
from mpigraph.formats.geo.geojson import with_stored_values
from mpigraph.formats.geo.layer import Features, free_name, geometry_kinds
from mpigraph.formats.geo.writer import FeatureWriter
from mpigraph.interchange.geometry.ground import geo_library

_GDALS_TABLES = (
    "gpkg_contents",
    "gpkg_extensions",
    "gpkg_geometry_columns",
    "gpkg_ogr_contents",
    "gpkg_spatial_ref_sys",
    "gpkg_tile_matrix",
    "gpkg_tile_matrix_set",
    "sqlite_sequence",
)
_INDEX_TABLES = ("", "_node", "_parent", "_rowid")  # endings, in an R-tree
_INDEX_FUNCTIONS = ("ST_IsEmpty", "ST_MinX", "ST_MaxX", "ST_MinY", "ST_MaxY")


def as_stored(features: Features, database: sqlite3.Connection, layer: str) -> Features:
    """GDAL moves times to UTC, spells out codes, and forces each cell into the type of its column."""
    database.text_factory = lambda text: text.decode(errors="replace")
    declared = {
        name.lower() for (name,) in database.execute("SELECT name FROM pragma_table_info(?)", [layer])
    }
    key, *columns = columns_of(features.stored)
    has_key = key.name.lower() in declared  # a view may have none
    order = f"ORDER BY {quoted(key.name)}" if has_key else ""
    ranks = np.argsort(np.argsort(key.cells.to_numpy(), kind="stable")).tolist()
    for place, column in enumerate(columns):
        if column.name.lower() in declared and _is_converted(column, database, layer):
            cells = database.execute(f"SELECT {quoted(column.name)} FROM {quoted(layer)} {order}").fetchall()
            columns[place] = _stored_column(column, [cells[rank][0] for rank in ranks])
    stored = table_of(columns + [key] * has_key)
    return features._replace(stored=stored, key=key.name if has_key else None)


def _is_converted(column: Field, database: sqlite3.Connection, layer: str) -> bool:
    types, kind, name = geo_library("pyarrow").types, column.cells.type, quoted(column.name)
    if types.is_temporal(kind) or types.is_dictionary(kind):
        return True
    if types.is_boolean(kind):
        is_odd = f"{name} NOT IN (0, 1)"
    elif types.is_integer(kind):
        is_odd = f"typeof({name}) NOT IN ('integer', 'null') OR {name} >> {kind.bit_width - 1} NOT IN (0, -1)"
    elif types.is_floating(kind):
        is_odd = f"typeof({name}) IN ('text', 'blob')"
    else:
        return False
    return bool(database.execute(f"SELECT 1 FROM {quoted(layer)} WHERE {is_odd} LIMIT 1").fetchall())


def _stored_column(column: Field, values: list[Any]) -> Field:
    is_text = all(isinstance(it, str | None) for it in values)
    if is_text and geo_library("pyarrow").types.is_timestamp(column.cells.type):
        return times_column(column.name, values)
    return column if values.count(None) == len(values) else column_of_values(column.name, values)


class GeoPackageWriter(FeatureWriter):
    """The layer is named after the file. It goes into a copy of any earlier file, which replaces that."""

    title = "GeoPackage"

    def _prepare(self) -> None:
        self._target, self._layer = Path(self.path).resolve(), Path(self.path).stem
        self.features = with_stored_values(self.features, self.notes, self.warnings)
        self._columns = self._with_distinct_names(self._fitted_columns(in_plain_types))
        self._name_scores([it.name for it in self._columns])
        self._kind = layer_kind(geometry_kinds(self.features))
        self._key = self._primary_key()
        size = 0
        if self._has_earlier_file():
            with held_alone(self.path, self._target) as earlier:
                self._note_layers(earlier)
            size = self._target.stat().st_size
        with tempfile.TemporaryDirectory() as folder:
            self._add_layer(draft := Path(folder, "draft.gpkg"), self._zero_scores(), self._layer)
            compared = [it for it in self._columns if not it.is_times and it.name != self._key.name]
            self.warnings += changes(draft, compared, self.title)
            size += draft.stat().st_size
            check_room(draft, size, f"a draft of {self.path}", "set TMPDIR to a folder with more room")
        check_room(self.path, size, "the GeoPackage", "name a file on another disk")

    def _with_distinct_names(self, columns: list[Field]) -> list[Field]:
        names, seen = [it.name for it in columns], set()
        for place, column in enumerate(columns):
            if column.name.lower() in seen or not column.name:
                names.append(name := free_name(column.name or "column", names))
                columns[place] = column._replace(name=name)
                self.warnings.append(f"in a {self.title}, column {column.name!r} is named {name!r}")
            seen.add(column.name.lower())
        return columns

    def _primary_key(self) -> Field:
        """The input's key, if it is whole numbers that rise: a layer is kept in the order of its key."""
        pyarrow, rows = geo_library("pyarrow"), len(self.features.shapes)
        own_name = free_name("fid", [*(it.name for it in self._columns), *self._score_names])
        key = next((it for it in self._columns if it.name == self.features.key), None)
        if key and key.cells.type == "int64" and not key.cells.null_count:
            ids = key.cells.to_numpy()
            if (ids[:-1] < ids[1:]).all() and -1 not in ids:  # which GDAL takes for no key at all
                # GeoPandas hides a primary key, so GeoJSON's ids stay a column too.
                return key._replace(name=own_name) if self.features.geojson else key
        if key:
            self.notes.append(
                f"the features' ids are in column {key.name!r}; {own_name!r} only counts the rows"
            )
        return Field(own_name, pyarrow.array(np.arange(1, rows + 1)))

    def _has_earlier_file(self) -> bool:
        return not is_stream(self.path) and self._target.exists() and self._target.stat().st_size > 0

    def _note_layers(self, earlier: sqlite3.Connection) -> None:
        layer, others = self._layer_to_replace(earlier), self._other_tables(earlier)
        layers = [
            name for (name,) in earlier.execute("SELECT table_name FROM gpkg_contents") if name in others
        ]
        old_columns = {name for (name,) in earlier.execute("SELECT name FROM pragma_table_info(?)", [layer])}
        if layer and layers and old_columns.isdisjoint(self._score_names):
            self.warnings.append(
                f"layer {layer!r} of {self.path} has no such scores, but is replaced; another name keeps it"
            )
        if layers:
            fate = f"replace its layer {layer!r}" if layer else f"are its new layer {self._layer!r}"
            self.notes.append(f"{self.path} keeps {some_of(list(map(repr, layers)))}; the scores {fate}")

    def _layer_to_replace(self, earlier: sqlite3.Connection) -> str | None:
        named = "SELECT name, type FROM sqlite_master WHERE name = ? COLLATE NOCASE"
        if not earlier.execute(named, ["gpkg_contents"]).fetchall():
            raise file_error(self.path, "cannot write: it is a database, but no GeoPackage; name a new file")
        for name, kind in earlier.execute(named, [self._layer]).fetchall():
            content = "SELECT data_type FROM gpkg_contents WHERE table_name = ? COLLATE NOCASE"
            if kind != "table" or earlier.execute(content, [name]).fetchall() != [("features",)]:
                cause = f"the new layer would replace its {kind} {name!r}, which is no layer of features"
                raise file_error(self.path, f"cannot write: {cause}; name a new file")
            return str(name)
        return None

    def _other_tables(self, database: sqlite3.Connection) -> set[str]:
        """Those that are neither our layer's nor in every GeoPackage."""
        tables = dict(
            database.execute("SELECT name, type FROM sqlite_master WHERE type IN ('table', 'view')")
        )
        ours = {*_GDALS_TABLES, self._layer.lower()}
        if "gpkg_geometry_columns" in tables:
            query = "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ? COLLATE NOCASE"
            for (geometry,) in database.execute(query, [self._layer]).fetchall():
                ours |= {f"rtree_{self._layer}_{geometry}{ending}".lower() for ending in _INDEX_TABLES}
        return {name for name in tables if name.lower() not in ours}

    def _write(self, scores: list[Field]) -> None:
        with tempfile.TemporaryDirectory() as folder:
            draft = Path(folder, "draft.gpkg")
            if not self._has_earlier_file():
                self._add_layer(draft, scores, self._layer)
                self._put_in_place(draft)
                return
            try:
                self._write_among_others(draft, scores)
            except (InputError, RuntimeError) as error:  # the file has changed or been opened since the start
                self._add_layer(alone := Path(folder, "alone.gpkg"), scores, self._layer)
                refuge = Path(self.path).with_stem(f"{self._layer}.{os.urandom(4).hex()}")
                _copy_whole(alone, refuge)
                raise InputError(f"{error}. The result is in {refuge} instead") from None

    def _write_among_others(self, draft: Path, scores: list[Field]) -> None:
        with held_alone(self.path, self._target, merges_log=True) as earlier:
            layer, others = self._layer_to_replace(earlier), self._other_tables(earlier)
            if others:  # if not, a new file gives the same bytes each time
                copy_database(earlier, draft)
            self._add_layer(draft, scores, layer if layer and others else self._layer)
            with connected(draft) as written:  # pyogrio starts anew if GDAL cannot open a file
                if not others <= self._other_tables(written):
                    raise file_error(self.path, "cannot write: GDAL would not keep its other tables")
            self._put_in_place(draft)

    def _put_in_place(self, draft: Path) -> None:
        if not is_stream(self.path):
            for journal in journals_of(self._target):  # SQLite would apply an old one to the new file
                journal.unlink(missing_ok=True)
        _copy_whole(draft, self.path)

    def _add_layer(self, draft: Path, scores: list[Field], layer: str) -> None:
        key, others = self._key, [*(it for it in self._columns if it.name != self._key.name), *scores]
        geometry = free_name(self.features.geometry_name or "geom", [it.name for it in (key, *others)])
        options = {
            "driver": "GPKG",
            "layer": layer,
            "layer_options": {"FID": key.name, "GEOMETRY_NAME": geometry},
        }
        # GDAL 3.9 fails on a column that is spelled just as the key is, but takes it in another case.
        ids = key._replace(name=key.name.encode().swapcase().decode())
        write_layer(draft, self.features, [ids, *map(_stand_in, others)], self._kind, **options)
        with connected(draft) as database:
            _replace_stand_ins(database, quoted(layer), key, others)


def _stand_in(column: Field) -> Field:
    """For a column that GDAL would spoil. It gives all the times of a column one zone."""
    pyarrow = geo_library("pyarrow")
    if column.is_times:
        column = Field(column.name, pyarrow.nulls(len(column.cells), pyarrow.timestamp("ms")))
    return column._replace(name=ROW_NUMBERS.lower()) if column.name == ROW_NUMBERS else column


def _replace_stand_ins(database: sqlite3.Connection, table: str, key: Field, columns: list[Field]) -> None:
    for function in _INDEX_FUNCTIONS:  # the index's triggers name them, but do not fire
        database.create_function(function, 1, lambda _: None)
    database.execute("BEGIN")
    if any(it.name == ROW_NUMBERS for it in columns):
        database.execute(f"ALTER TABLE {table} RENAME COLUMN {ROW_NUMBERS.lower()} TO {ROW_NUMBERS}")
    if times := [it for it in columns if it.is_times]:
        settings = ", ".join(f"{quoted(it.name)} = ?" for it in times)
        rows = zip(*(it.cells.to_pylist() for it in (*times, key)), strict=True)
        database.executemany(f"UPDATE {table} SET {settings} WHERE {quoted(key.name)} = ?", rows)
    database.execute("COMMIT")


def _copy_whole(draft: Path, path: str | Path) -> None:
    with draft.open("rb") as source, whole_file(path) as file:
        shutil.copyfileobj(source, file)
