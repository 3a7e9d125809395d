"""Files of lines: GeoJSON, GeoPackage, Shapefile and GeoParquet."""
