"""The writer for each kind of file of lines."""

from pathlib import Path

from mpigraph.formats.geo.geojson import GeoJsonWriter
from mpigraph.formats.geo.geopackage import GeoPackageWriter
from mpigraph.formats.geo.geoparquet import GeoParquetWriter
from mpigraph.formats.geo.layer import Features
from mpigraph.formats.geo.shapefile import ShapefileWriter
from mpigraph.formats.geo.writer import FeatureWriter

_WRITERS: dict[str, type[FeatureWriter]] = {
    ".geojson": GeoJsonWriter,
    ".gpkg": GeoPackageWriter,
    ".shp": ShapefileWriter,
    ".parquet": GeoParquetWriter,
}


def feature_writer(path: str, features: Features, scores: list[str]) -> FeatureWriter:
    """`scores` names the columns that will be added."""
    return _WRITERS[Path(path).suffix.lower()](path, features, scores)
