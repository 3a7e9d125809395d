"""What the ending of a file's name promises."""

import os
from pathlib import Path

from mpigraph.core.host.files import COMPRESSIONS, FilePath
from mpigraph.errors import file_error
from mpigraph.formats.catalog import format_ending_in

TABLE_ENDINGS = (".csv", ".tsv")
FEATURE_ENDINGS = (".geojson", ".gpkg", ".shp", ".parquet")
FOREIGN_ENDINGS = """
    .7z .arrow .br .db .dl .docx .dot .dta .feather .geojson .gpkg .gv .h5 .hdf5 .htm .html .jpeg .jpg
    .jsonl .lz4 .lzma .ndjson .npz .ods .pdf .pickle .pkl .png .rar .rds .shp .sqlite .svg
    .tar .tgz .xls .xml .yaml .yml .zip .zst
""".split()


def extension(path: FilePath) -> str:
    """Such as `.csv` for `Edges.CSV.gz`."""
    name = Path(os.fspath(path).lower())
    return Path(name.stem).suffix if name.suffix in COMPRESSIONS else name.suffix


def check_ending(path: FilePath, honoured: tuple[str, ...]) -> None:
    """Refuse a name that promises another format than the one that would be written."""
    ending = extension(path)
    if ending not in honoured and (ending in (*FOREIGN_ENDINGS, *TABLE_ENDINGS) or format_ending_in(ending)):
        advice = (
            f"end the name in {', '.join(honoured)} or .txt, with {', '.join(COMPRESSIONS)} to compress it"
        )
        raise file_error(path, f"this cannot be written as {ending}; {advice}")
