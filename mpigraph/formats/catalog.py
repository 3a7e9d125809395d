"""Every format: its names, its endings and its module, which is imported when a file needs it."""

import os
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from mpigraph.core.host.files import COMPRESSIONS, FilePath
from mpigraph.errors import InputError, file_error

TABLE_ENDINGS = (".csv", ".tsv")
FEATURE_ENDINGS = (".geojson", ".gpkg", ".shp", ".parquet")
FOREIGN_ENDINGS = """
    .7z .arrow .br .db .dl .docx .dot .dta .feather .geojson .gpkg .gv .h5 .hdf5 .htm .html .jpeg .jpg
    .jsonl .lz4 .lzma .ndjson .npz .ods .pdf .pickle .pkl .png .rar .rds .shp .sqlite .svg
    .tar .tgz .xls .xml .yaml .yml .zip .zst
""".split()


class Format(NamedTuple):
    module: str  # with `read(text, request)` and, if it is written, `write(graph, output)`
    title: str
    endings: tuple[str, ...] = ()
    is_written: bool = False
    first_number: int | None = None  # of its vertices, if it has no labels
    takes: tuple[str, ...] = ()  # the options that name its columns or attributes

    def code(self) -> Any:
        return import_module(f"mpigraph.formats.{self.module}")


_ATTRIBUTES = ("weight_column", "label_column")
FORMATS = {
    "edgelist": Format("lines.edgelist", "edge list", is_written=True, takes=("weight_column", "columns")),
    "counted": Format("lines.counted", "`n m root undirected` list", is_written=True, first_number=0),
    "adjacency": Format("lines.adjacency", "adjacency CSV", (".adj",), is_written=True),
    "mtx": Format("lines.mtx", "Matrix Market", (".mtx",), is_written=True, first_number=1),
    "metis": Format("lines.metis", "METIS", (".graph", ".metis"), is_written=True, first_number=1),
    "dimacs": Format("lines.dimacs", "DIMACS", (".gr", ".col", ".dimacs"), is_written=True, first_number=1),
    "mpg": Format("mpg", ".mpg", (".mpg",), is_written=True),
    "matrix": Format("lines.matrix", "matrix"),
    "adjlist": Format("lines.adjlist", "adjacency list", (".adjlist",)),
    "sif": Format("lines.sif", "SIF", (".sif",)),
    "tntp": Format("lines.tntp", "TNTP", (".tntp",), takes=("weight_column",)),
    "gml": Format("attributed.gml", "GML", (".gml",), takes=_ATTRIBUTES),
    "graphml": Format("attributed.graphml", "GraphML", (".graphml",), is_written=True, takes=_ATTRIBUTES),
    "gexf": Format("attributed.gexf", "GEXF", (".gexf",), takes=_ATTRIBUTES),
    "pajek": Format("attributed.pajek", "Pajek", (".net",), takes=_ATTRIBUTES),
    "gdf": Format("attributed.gdf", "GDF", (".gdf",), takes=_ATTRIBUTES),
    "json": Format("attributed.node_link", "node-link JSON", (".json", ".cyjs"), takes=_ATTRIBUTES),
    "xgmml": Format("attributed.xgmml", "XGMML", (".xgmml",), takes=_ATTRIBUTES),
    "xlsx": Format("source.workbook", "workbook", (".xlsx",)),
    "parquet": Format("source.parquet", "Parquet", (".parquet",)),
    "geo": Format("geo.streets", "file of lines"),
    "npy": Format("arrays", "NumPy array", (".npy",)),
    "mat": Format("arrays", "MAT-file", (".mat",)),
}
WRITTEN_FORMATS = tuple(name for name, it in FORMATS.items() if it.is_written)
_ALIASES = {
    "snap": "edgelist",
    "konect": "edgelist",
    "matrixmarket": "mtx",
    "nodelink": "json",
    "cyjs": "json",
}


def format_named(name: str, known: tuple[str, ...] = tuple(FORMATS)) -> str:
    word = "".join(filter(str.isalpha, str(name).lower()))
    if _ALIASES.get(word, word) not in known:
        raise InputError(f"the format must be one of {', '.join(known)}, not {name!r}")
    return _ALIASES.get(word, word)


def format_ending_in(ending: str) -> str | None:
    return next((name for name, it in FORMATS.items() if ending in it.endings), None)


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
