"""Data frames of pandas, Polars and Arrow, and the Parquet files that they write."""

import datetime
import io
import uuid
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet
import pytest

import mpigraph
from mpigraph import Graph, InputError
from tests.support import edges_of

PATH = {(1, 2): None, (2, 3): None}


def through_parquet(frame, **options):
    if isinstance(frame, pl.DataFrame):
        frame.write_parquet(file := io.BytesIO())
    else:
        pa.parquet.write_table(pa.table(frame), file := io.BytesIO())
    return mpigraph.read(io.BytesIO(file.getvalue()), **options)


each_way = pytest.mark.parametrize(
    "make",
    [Graph.from_edges, lambda frame, **it: Graph.from_edges(pa.table(frame), **it), through_parquet],
    ids=["frame", "Arrow", "Parquet"],
)


@each_way
@pytest.mark.parametrize("tails", [[1, 2], [1.0, 2.0]])
@pytest.mark.filterwarnings("ignore:.*the ends mix")
def test_a_number_and_its_text_are_one_vertex(make, tails):
    assert edges_of(make(pd.DataFrame({"from": tails, "to": ["2", "3"]}))) == PATH


@pytest.mark.filterwarnings("ignore:.*the ends mix")
def test_numbers_and_texts_that_never_meet_stay_as_they_are():
    frame = pd.DataFrame({"from": [1, 2], "to": ["7", "x"]})
    assert (
        set(Graph.from_edges(frame)) == set(Graph.from_edges((frame["from"], frame.to))) == {1, 2, "7", "x"}
    )
    assert len(Graph.from_edges([(2, "2")])) == 2
    assert len(Graph.from_edges(pd.DataFrame({"from": [1, "2"], "to": [2, "x"]}))) == 3


@each_way
@pytest.mark.parametrize("units", [("s", "ns"), ("us", "ms")])
@pytest.mark.parametrize("zone", [None, "UTC"])
def test_one_moment_in_two_units_is_one_vertex(make, units, zone):
    days = pd.Series(pd.date_range("2020-01-01 12:30", periods=3, tz=zone))
    tails, heads = (
        days[at : at + 2].dt.as_unit(unit).reset_index(drop=True) for at, unit in enumerate(units)
    )
    assert len(make(pd.DataFrame({"from": tails, "to": heads}))) == 3


def test_moments_of_other_types_and_ranges():
    tails = np.array(["2020-01-01", "3000-01-01"], "datetime64[s]")
    for heads in (
        np.array(["2020-01-02", "2020-01-01"], "datetime64[ns]"),
        np.array([datetime.date(2020, 1, d) for d in (2, 1)]),
    ):
        assert len(Graph.from_edges((tails, heads))) == 3


@pytest.mark.parametrize(
    "gap",
    [np.float32("nan"), np.float64("nan"), np.datetime64("NaT", "s"), pd.NaT, pd.NA, Decimal("nan")],
    ids=repr,
)
def test_no_kind_of_missing_value_is_a_vertex(gap):
    for edges in ([("a", gap)], pd.DataFrame({"from": ["a", gap], "to": ["b", gap]}, dtype=object)):
        with pytest.raises(InputError, match="label is missing"):
            Graph.from_edges(edges)
    graph = Graph.from_edges(pd.DataFrame({"from": ["a", "c"], "to": pd.Series(["b", gap], dtype=object)}))
    assert list(graph) == ["a", "b", "c"] and graph.num_edges == 1


@each_way
@pytest.mark.parametrize("column", [pd.Categorical(["b", None, "a"]), pd.to_datetime(["2020", None, "2021"])])
def test_a_null_in_a_column_of_ends_is_no_edge(make, column):
    graph = make(pd.DataFrame({"from": ["a", "lone", "c"], "to": column}))
    assert graph.num_edges == 2 and graph.neighbors("lone") == []


@each_way
@pytest.mark.parametrize("names", [None, ["gene", "partner"]])
@pytest.mark.parametrize("label", [int, "v{}".format])
@pytest.mark.parametrize(
    "values", [{"weight": [5, 6, 7]}, {"weight": [5, 6, 7], "p": [0.5, 0.1, 0.2], "n": [40, 50, 60]}]
)
def test_a_multiindex_holds_the_ends(make, names, label, values):
    edges = [(label(u), label(v)) for u, v in [(1, 2), (2, 3), (3, 1)]]
    frame = pd.DataFrame(values, pd.MultiIndex.from_tuples(edges, names=names))
    assert edges_of(make(frame)) == dict(zip(edges, [5, 6, 7], strict=True))


@each_way
def test_a_multiindex_that_only_numbers_the_parts_does_not(make):
    part = pd.DataFrame({"a": [1, 2], "b": [2, 3]})
    assert edges_of(make(pd.concat([part, part], keys=[0, 1]))) == PATH
    with pytest.raises(InputError, match="the index may be the ends"):
        make(part.set_index(pd.MultiIndex.from_tuples([(7, 8), (8, 9)])))


def test_a_stacked_matrix_is_a_list_of_edges():
    stacked = pd.DataFrame([[0, 2], [3, 0]], list("ab"), list("ab")).stack()
    assert edges_of(Graph.from_edges(stacked)) == {("a", "b"): 2, ("b", "a"): 3}


@each_way
@pytest.mark.parametrize("name", [None, "zone"])
@pytest.mark.parametrize(
    "index", [pd.Index(list("abcde")), pd.RangeIndex(5), pd.RangeIndex(10, 60, 10), pd.Index([7, 3, 9, 4, 8])]
)
@pytest.mark.parametrize("turn", [0, 2])
def test_a_matrix_keeps_its_index(make, name, index, turn):
    cells = np.random.default_rng(0).integers(1, 50, (5, 5)) * (1 - np.eye(5, dtype=int))
    frame = pd.DataFrame(cells, index.rename(name), list(map(str, index)))
    expected = {(index[i], index[j]): cells[i, j] for i in range(5) for j in range(5) if i != j}
    assert edges_of(make(frame[np.roll(frame.columns, turn)])) == expected


@each_way
def test_an_index_that_is_only_in_the_metadata_may_be_an_end(make):
    assert edges_of(make(pd.DataFrame({"target": [2, 3]}, pd.RangeIndex(1, 3, name="source")))) == PATH


@pytest.mark.parametrize("make", [Graph.from_edges, through_parquet])
def test_uuids_and_bytes_are_ends(make):
    ids = [uuid.UUID(int=7919**i) for i in range(3)]
    column = pa.array([it.bytes for it in ids], getattr(pa, "uuid", lambda: pa.binary(16))())
    assert set(make(pa.table({"from": column[:2], "to": column[1:]}))) == set(map(str, ids))
    assert make(pa.table({"from": [b"a", b"b"], "to": [b"b", b"c"]})).num_edges == 2


def test_a_column_without_text_is_no_end():
    with pytest.raises(InputError, match="'tags' is of the type list"):
        through_parquet(pa.table({"u": [1, 2], "tags": [[1], [2]]}), columns=("u", "tags"))


ODD_IN_ARROW = [
    pa.array([1, 2], pa.duration("ns")),
    pa.array([1, 2], pa.time64("ns")),
    pa.array([1, 2], pa.timestamp("ns", "Mars/Olympus")),
    pa.array(np.float16([1, 2])),
    pa.nulls(2),
    pa.array([b"\xff", b"\0"]),
    pa.array(["a\0b", "\n"]),
    pa.array([b"abc", b"\xff\xfe\xfd"], pa.binary(3)),
    pa.array([{"a": 1}, None]),
    pa.array([[("a", 1)], []], pa.map_(pa.string(), pa.int8())),
    pa.array([b"\xff", None]).dictionary_encode(),
]
ODD_IN_POLARS = [
    pl.Series([{"a": 1, "b": 2}] * 2),
    pl.Series([[1, 2]] * 2, dtype=pl.Array(pl.Int8, 2)),
    pl.Series([[1], []]),
    pl.Series(["a", None], dtype=pl.Enum(["a"])),
    pl.Series([datetime.timedelta(1), None]),
    pl.Series([Decimal("1.5"), None]),
    *([pl.Series([2**100, 1], dtype=pl.Int128)] if hasattr(pl, "Int128") else []),
]


@pytest.mark.parametrize(
    "column", ODD_IN_ARROW + ODD_IN_POLARS, ids=lambda it: str(getattr(it, "type", None) or it.dtype)
)
@pytest.mark.parametrize("make", [Graph.from_edges, through_parquet])
def test_an_unused_column_may_be_of_any_type(make, column):
    columns = {"odd": column, "from": [1, 2], "to": [2, 3]}
    assert (
        edges_of(make(pl.DataFrame(columns) if isinstance(column, pl.Series) else pa.table(columns))) == PATH
    )


@pytest.mark.filterwarnings("error")
def test_a_lazy_frame_is_collected():
    assert edges_of(Graph.from_edges(pl.LazyFrame({"to": [2, 3], "from": [1, 2]}))) == PATH
