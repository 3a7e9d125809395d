"""The text of a table, whether it is stored as text, in a workbook or in a Parquet file."""

from mpigraph.core.host.files import FilePath
from mpigraph.errors import file_error
from mpigraph.formats.source.opening import opened
from mpigraph.formats.source.stream import Source
from mpigraph.formats.text.encodings import as_utf8
from mpigraph.formats.text.preview import Text


def text_of(source: Source, encoding: str | None) -> Text:
    if source.kind == "xlsx":
        from mpigraph.formats.source.workbook import workbook_text

        return workbook_text(source)
    if source.kind == "parquet":
        from mpigraph.formats.source.parquet import parquet_text

        return parquet_text(source)
    if source.kind == "geo":
        raise file_error(
            source.name, "this file has geometries, which go only with a graph of lines, as its points"
        )
    if source.kind != "bytes":
        raise file_error(
            source.name, f"this is a .{source.kind} file, which this command does not read; save it as CSV"
        )
    return Text(source.name, as_utf8(source.name, source.read(), encoding))


def table_text(path: FilePath, encoding: str | None, skip_rows: int = 0) -> Text:
    with opened(path) as source:
        text = text_of(source, encoding)
    for cause in text.unfit_columns.values() if source.kind == "xlsx" else ():
        raise text.error(cause)
    return text.without_lines(skip_rows).unwrapped()
