"""Writes GeoParquet, which holds any column."""

import io
import json
from typing import Any

from mpigraph.core.host.files import check_room, whole_file
from mpigraph.formats.geo.cells import Field, columns_of, table_of, timestamps
from mpigraph.formats.geo.geojson import with_stored_values
from mpigraph.formats.geo.layer import free_name
from mpigraph.formats.geo.writer import FeatureWriter
from mpigraph.interchange.geometry.ground import geo_library


class GeoParquetWriter(FeatureWriter):
    title = "GeoParquet file"

    def _prepare(self) -> None:
        stored = with_stored_values(self.features, self.notes, self.warnings).stored
        self._columns = [self._with_timestamps(it) for it in columns_of(stored)]
        self._name_scores(stored.column_names)
        self._metadata = dict(stored.schema.metadata or {})
        is_from_parquet = b"geo" in self._metadata
        name = (is_from_parquet and self.features.geometry_name) or "geometry"
        name = free_name(name, [*stored.column_names, *self._score_names])
        self._geometry = Field(name, self._iso_wkb())
        self._metadata[b"geo"] = json.dumps(self._description(name))
        self._write_to(rehearsal := io.BytesIO(), self._zero_scores())
        check_room(self.path, rehearsal.tell(), "the GeoParquet file", "name a file on another disk")

    def _with_timestamps(self, column: Field) -> Field:
        if not column.is_times:
            return column
        if (cells := timestamps(column.cells)) is None:
            cause = f"no one time zone holds all of column {column.name!r}"
            self.warnings.append(f"{cause}, so in a {self.title} it becomes text")
        return Field(column.name, column.cells if cells is None else cells)

    def _iso_wkb(self) -> Any:
        shapely, shapes = geo_library("shapely"), self.features.shapes
        self._warn_of_measures()
        wkb, has_z = shapely.to_wkb(shapes, output_dimension=2, flavor="iso"), shapely.has_z(shapes)
        wkb[has_z] = shapely.to_wkb(shapes[has_z], output_dimension=3, flavor="iso")
        return geo_library("pyarrow").array(wkb, "binary")

    def _description(self, name: str) -> dict[str, Any]:
        """What a Parquet input says of its other columns of geometry, and of its boxes, still holds."""
        given = {"version": "1.0.0", "columns": {}} | json.loads(self._metadata.get(b"geo", "{}"))
        columns = dict(given["columns"])
        crs = self.ground.crs and self.ground.crs.to_json_dict()
        own = columns.pop(given.get("primary_column"), {}) | {
            "encoding": "WKB",
            "geometry_types": [],
            "crs": crs,
        }
        others = {other: it for other, it in columns.items() if other in self.features.stored.column_names}
        return {"version": given["version"], "primary_column": name, "columns": {name: own, **others}}

    def _write_to(self, file: Any, scores: list[Field]) -> None:
        table = table_of([*self._columns, *scores, self._geometry]).replace_schema_metadata(self._metadata)
        geo_library("pyarrow.parquet").write_table(table, file)

    def _write(self, scores: list[Field]) -> None:
        with whole_file(self.path) as file:
            self._write_to(file, scores)
