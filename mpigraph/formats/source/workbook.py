"""A workbook's sheet as text, so that it is judged and read as any other table is."""

import io
import re
import shlex
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from mpigraph.columns.table import some_of
from mpigraph.errors import Guess, file_error
from mpigraph.formats.source.stream import Source, library
from mpigraph.formats.text.label_spelling import table_cell
from mpigraph.formats.text.preview import Text

Cells = dict[int, dict[int, Any]]  # those that hold something, by row and then by column, from 0
_SHEET_OF_EDGES = re.compile(r"(edge|link|arc|tie|relation(ship)?|connection)s?([ _]?list)?", re.I).fullmatch
_NODEXL_DIRECTIONS = [("Misc", "Graph Directedness"), ("Overall Metrics", "Graph Type")]  # sheet, setting
_MOST_ROWS = 1 << 20  # that a sheet can have
_WIDEST_GAP = 256  # empty columns within one table
_BOOK = "xl/workbook.xml"
# Strict OOXML differs from the usual kind in its namespaces, and openpyxl knows only the usual ones.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_RECALCULATE = "open the workbook in a spreadsheet program, recalculate it and save it"


def workbook_text(source: Source) -> Text:
    """A line for each row of the one sheet that holds the graph."""
    with library(source, "openpyxl", "workbook") as openpyxl:
        stream = _in_usual_namespaces(source.stream)
        with closing(openpyxl.load_workbook(stream, read_only=True, data_only=True)) as book:
            sheet = _choose_sheet(source, book.worksheets)
            cells, directed = dict(_filled_rows(source, sheet)), _stated_direction(source, book.worksheets)
        uncalculated = _uncalculated(source, openpyxl, stream, sheet.title, cells)
    columns = _columns_of_table(source, cells)
    lines = [""] * (max(cells, default=-1) + 1)
    for number, row in cells.items():
        if any(column in columns for column in row):
            lines[number] = "\t".join([table_cell(row.get(column)) for column in columns])
    unfit = {column - columns.start: cause for column, cause in uncalculated.items() if column in columns}
    return Text(
        source.name, "\n".join(lines).encode(), separators="\t", unfit_columns=unfit, directed=directed
    )


def _stated_direction(source: Source, sheets: list[Any]) -> bool | None:
    """NodeXL keeps it among its settings, and repeats it with the metrics."""
    for title, setting in _NODEXL_DIRECTIONS:
        for sheet in (sheet for sheet in sheets if sheet.title == title):
            for _, row in _filled_rows(source, sheet):
                for column in (column for column, value in row.items() if value == setting):
                    if (word := str(row.get(column + 1)).lower()) in ("directed", "undirected"):
                        return word == "directed"
    return None


def _in_usual_namespaces(stream: Any) -> Any:
    with zipfile.ZipFile(stream) as archive:
        if not _STRICT.search(archive.read(_BOOK)):
            return stream
        with zipfile.ZipFile(usual := io.BytesIO(), "w") as copy:
            for name in archive.namelist():
                copy.writestr(
                    name, _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(name))
                )
    return usual


def _filled_rows(source: Source, sheet: Any) -> Iterator[tuple[int, dict[int, Any]]]:
    sheet.reset_dimensions()  # some programs state them wrongly, and formatting alone can make them vast
    for number, row in enumerate(sheet.iter_rows(values_only=True)):
        if number == _MOST_ROWS:
            cause = f"sheet {sheet.title!r} has a row beyond the {_MOST_ROWS:,} that a sheet can have"
            raise file_error(source.name, f"this workbook is damaged: {cause}")
        if row.count(None) < len(row):
            filled = {column: it for column, it in enumerate(row) if it is not None and str(it).strip()}
            yield from [(number, filled)] * bool(filled)


def _choose_sheet(source: Source, sheets: list[Any]) -> Any:
    filled = [sheet for sheet in sheets if next(_filled_rows(source, sheet), None)] or sheets[:1]
    if source.member is not None:
        found = [sheet for sheet in sheets if sheet.title.lower() == str(source.member).lower()]
        cause = f"no sheet is named {source.member!r}"
    else:
        found = filled if len(filled) == 1 else [sheet for sheet in filled if _SHEET_OF_EDGES(sheet.title)]
        cause = "it has several sheets"
    if not sheets:
        raise file_error(source.name, "this workbook has no sheet of cells")
    if len(found) != 1:
        titles = some_of([shlex.quote(sheet.title) for sheet in filled])
        raise file_error(source.name, f"{cause}; pass --member with one of: {titles}")
    if len(filled) > 1:
        source.name = f"{source.name}/{found[0].title}"
    return found[0]


def _columns_of_table(source: Source, cells: Cells) -> range:
    """From the first column with content to the last, without stray cells that lie far from most."""
    counts = Counter(column for row in cells.values() for column in row)
    groups: list[list[int]] = []
    for column in sorted(counts):
        if not groups or column - groups[-1][-1] > _WIDEST_GAP:
            groups.append([])
        groups[-1].append(column)
    table = max(groups, key=lambda group: sum(counts[column] for column in group), default=[0])
    if strays := [column for group in groups if group is not table for column in group]:
        from openpyxl.utils import get_column_letter

        letters = some_of([get_column_letter(column + 1) for column in strays])
        source.notes.append(Guess(f"what stands in column {letters} is far from the table, and is ignored"))
    return range(table[0], table[-1] + 1)


def _uncalculated(source: Source, openpyxl: Any, stream: Any, title: str, cells: Cells) -> dict[int, str]:
    """By column, why its formulas have no true value.

    Libraries that write a formula do not calculate it. Most store nothing, which would pass for an empty
    cell. XlsxWriter stores 0, and asks the next program that opens the workbook to calculate it.
    """
    with zipfile.ZipFile(stream) as archive:
        sheets = (archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/"))
        if not any(re.search(rb"<(\w+:)?f[ >/]", content) for content in sheets):
            return {}
        is_stale = bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", archive.read(_BOOK)))
    with closing(openpyxl.load_workbook(stream, read_only=True)) as book:
        book[title].reset_dimensions()
        formulas = [cell for row in book[title].iter_rows() for cell in row if cell.data_type == "f"]
    stored = [cells.get(cell.row - 1, {}).get(cell.column - 1) for cell in formulas]
    if formulas and stored.count(None) == len(stored):
        raise file_error(
            source.name, f"the formula in {formulas[0].coordinate} has no stored value; {_RECALCULATE}"
        )
    calculated = {cell.column for cell, value in zip(formulas, stored, strict=True) if value}
    return {
        cell.column - 1: f"the formula in {cell.coordinate} has never been calculated; {_RECALCULATE}"
        for cell in reversed(formulas)
        if is_stale and cell.column not in calculated
    }
