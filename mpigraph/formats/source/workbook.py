"""Workbooks and Parquet files as text, so that they are judged and read as any other table is."""

import io
import re
import shlex
import warnings
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from importlib import import_module
from typing import Any

from mpigraph.errors import InputError, file_error
from mpigraph.formats.source.opening import Source
from mpigraph.formats.text.preview import Text
from mpigraph.tabular.table import is_number

_SHEET_OF_EDGES = re.compile(r"(edge|link|arc|tie|relation(ship)?|connection)s?([ _]?list)?", re.I).fullmatch


def workbook_text(source: Source) -> Text:
    """A line for each row of the one sheet that holds the graph."""
    with _library(source, "openpyxl", "workbook") as openpyxl:
        book = openpyxl.load_workbook(source.stream, read_only=True, data_only=True)
        try:
            sheet = _choose_sheet(source, book.worksheets)
            sheet.reset_dimensions()  # some programs state them wrongly
            rows = [[_cell(value) for value in row] for row in sheet.iter_rows(values_only=True)]
        finally:
            book.close()
        if any("" in row for row in rows):
            _check_formulas(source, openpyxl, sheet.title, rows)
    margin = min(
        (next(place for place, cell in enumerate(row) if cell) for row in rows if any(row)), default=0
    )
    width = max((max(place for place, cell in enumerate(row) if cell) for row in rows if any(row)), default=0)
    lines = ("\t".join((row + [""] * width)[margin : width + 1]) if any(row) else "" for row in rows)
    return Text(source.name, "\n".join(lines).encode(), separators="\t")


def parquet_text(source: Source) -> Text:
    """A line of names, then one for each row. Columns of lists or bytes, such as shapes, are left empty."""
    with _library(source, "pyarrow.parquet", "Parquet file") as parquet:
        import pyarrow
        import pyarrow.csv

        file = parquet.ParquetFile(io.BytesIO(source.read()) if source.is_packed else source.stream)
        source.check_size(4 * file.metadata.num_rows * file.metadata.num_columns)
        fields = {it.name: it.type for it in file.schema_arrow}
        # pandas stores a nameless index last; in its text files that comes first.
        names = sorted(fields, key=lambda name: not name.startswith("__index_level_"))
        text = io.BytesIO()
        text.write(
            ("\t".join(_cell("" if it.startswith("__index_level_") else it) for it in names) + "\n").encode()
        )
        layout = pyarrow.csv.WriteOptions(include_header=False, delimiter="\t")
        for batch in file.iter_batches():
            columns = [_printable(pyarrow, batch.column(name)) for name in names]
            pyarrow.csv.write_csv(pyarrow.table(columns, names=names), text, layout)
            source.check_size(text.tell())
    return Text(source.name, text.getvalue(), separators="\t", has_header=True)


@contextmanager
def _library(source: Source, module: str, what: str) -> Iterator[Any]:
    try:
        library = import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        cause = f"reading a {what} needs the `tables` extra: pip install {package}"
        raise file_error(source.name, cause) from None
    try:
        with warnings.catch_warnings(action="ignore"):
            yield library
    except (InputError, MemoryError):
        raise
    except Exception as error:  # these libraries let all kinds through on a damaged file
        raise file_error(source.name, f"this {what} is damaged: {error or type(error).__name__}") from None


def _choose_sheet(source: Source, sheets: list[Any]) -> Any:
    filled = [sheet for sheet in sheets if any(map(_is_filled, sheet.iter_rows(values_only=True)))] or sheets[
        :1
    ]
    if source.member is not None:
        found = [sheet for sheet in sheets if sheet.title.lower() == str(source.member).lower()]
        cause = f"no sheet is named {source.member!r}"
    else:
        found = filled if len(filled) == 1 else [sheet for sheet in filled if _SHEET_OF_EDGES(sheet.title)]
        cause = "it has several sheets"
    if len(found) != 1:
        titles = ", ".join(shlex.quote(sheet.title) for sheet in filled)
        raise file_error(source.name, f"{cause}; pass --member with one of: {titles}")
    if len(filled) > 1:
        source.name = f"{source.name}/{found[0].title}"
    return found[0]


def _check_formulas(source: Source, openpyxl: Any, title: str, rows: list[list[str]]) -> None:
    """Libraries write formulas without their values, which would pass for empty cells."""
    with closing(openpyxl.load_workbook(source.stream, read_only=True)) as book:
        book[title].reset_dimensions()
        formulas = [cell for row in book[title].iter_rows() for cell in row if cell.data_type == "f"]
    if formulas and not any(rows[cell.row - 1][cell.column - 1] for cell in formulas):
        cause = f"the formula in {formulas[0].coordinate} has no stored value"
        raise file_error(source.name, f"{cause}; open the workbook in a spreadsheet program and save it")


def _is_filled(row: Iterable[Any]) -> bool:
    return any(value is not None for value in row)


def _cell(value: Any) -> str:
    text = "" if value is None else str(value).strip()
    return text if not text or is_number(text) else '"' + text.replace('"', '""') + '"'


def _printable(pyarrow: Any, column: Any) -> Any:
    kinds = pyarrow.types
    if kinds.is_dictionary(column.type):
        column = column.dictionary_decode()
    is_bytes = kinds.is_binary(column.type) or kinds.is_large_binary(column.type)
    if is_bytes or kinds.is_nested(column.type) or isinstance(column.type, pyarrow.BaseExtensionType):
        return pyarrow.nulls(len(column), pyarrow.string())
    return column.cast(pyarrow.int8()) if kinds.is_boolean(column.type) else column
