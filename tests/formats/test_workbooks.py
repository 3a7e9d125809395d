"""Workbooks as libraries write them, and as they are after years of use."""

import io
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter

from mpigraph import InputError
from mpigraph.formats.options import WeightUse
from tests.formats.test_archives import zipped
from tests.formats.test_tables import workbook
from tests.support import edges_of

ROWS = [["from", "to", "cost"], ["a", "b", 2], ["b", "c", 3]]
EXPECTED = {("a", "b"): 2, ("b", "c"): 3}


def edited(content, *changes):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    for pattern, replacement in changes:
        assert any(re.search(pattern, it) for it in members.values())
        members = {name: re.sub(pattern, replacement, it) for name, it in members.items()}
    return zipped(members)


def with_formulas(name, *values):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["from", "to", name])
        for row, (ends, value) in enumerate(zip(["ab", "bc"], values, strict=True), 1):
            sheet.write_row(row, 0, ends)
            sheet.write_formula(row, 2, "=1+1", None, value)
    return file.getvalue()


@pytest.mark.parametrize("use", [WeightUse.KEEP, WeightUse.POSITIVE])
def test_a_formula_that_nobody_has_calculated_is_no_weight(read, use):
    with pytest.raises(InputError, match="C2 has never been calculated"):
        read(with_formulas("cost", 0, 0), use=use)
    assert edges_of(read(with_formulas("cost", 2, 3), use=use).graph) == EXPECTED


def test_such_a_formula_matters_only_where_it_is_used(read):
    assert read(with_formulas("cost", 0, 0), use=WeightUse.IGNORE).graph.num_edges == 2
    assert read(with_formulas("remark", 0, 0)).graph.num_edges == 2
    calculated = edited(with_formulas("cost", 0, 0), (rb' fullCalcOnLoad="1"', b""))
    assert read(calculated).graph.weights.tolist() == [0, 0]


def test_a_wrong_dimension_hides_no_sheet(read):
    content = workbook({"Notes": [["x", "y"]], "Edges": [[], *ROWS]})
    assert (
        edges_of(read(edited(content, (rb'dimension ref="[^"]*"', b'dimension ref="A1"'))).graph) == EXPECTED
    )


def test_cells_far_from_the_table_cost_nothing(read):
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.active["XFD1"] = "stray"
    book.active["XFD1048576"].number_format = "0.00"
    book.create_sheet("formatted")["XFD1048576"].number_format = "0.00"
    book.save(file := io.BytesIO())
    loaded = read(file.getvalue())
    assert edges_of(loaded.graph) == EXPECTED and "column XFD" in loaded.warnings[0]


def test_a_row_beyond_any_sheet_is_refused(read):
    with pytest.raises(InputError, match="beyond the 1,048,576"):
        read(edited(workbook({"one": ROWS}), (rb'r="([A-C]?)3"', rb'r="\g<1>2000000000"')))


def test_strict_ooxml(read):
    usual = rb"http://schemas\.openxmlformats\.org/(spreadsheetml|officeDocument)/2006/"
    changes = (usual, rb"http://purl.oclc.org/ooxml/\1/"), (b"<workbook ", b'<workbook conformance="strict" ')
    assert edges_of(read(edited(workbook({"one": ROWS}), *changes)).graph) == EXPECTED
