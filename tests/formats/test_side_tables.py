"""Trips, pairs and weights mean the same in every kind of file, and as a data frame."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy.sparse import csc_array

import mpigraph
from mpigraph import Graph, InputError
from mpigraph.errors import Guess
from mpigraph.graph import arrays_of
from mpigraph.interchange.trips import trips_given
from mpigraph.interchange.vertex_weights import weights_given
from scripts.launch import run
from tests.support import side_files

NUMBERED = Graph.from_edges([], vertices=[1, 2, 3, 4, 5])
NAMED = Graph.from_edges([], vertices=["Bergen", "Koln", "Malmo", "New York", "Oslo"])
MATRIX = np.array([[0, 2, 1, 0, 4], [1, 0, 3, 2, 0], [0, 1, 0, 1, 2], [2, 0, 1, 0, 3], [4, 1, 0, 2.5, 0]])
each_graph = pytest.mark.parametrize("graph", [NUMBERED, NAMED], ids=["numbers", "names"])


def dense(trips):
    matrix = np.zeros((trips.num_vertices,) * 2)
    matrix[trips.tails(), trips.heads] = trips.weights
    return matrix


def from_file(tmp_path, graph, content, kind="trips", name="side.csv", column="", **options):
    """What was read, and the guesses."""
    (tmp_path / name).write_text(content)
    remarks = []
    found = getattr(side_files(graph, remarks.append, **options), kind)(f"{tmp_path / name}{column}")
    return dense(found) if kind == "trips" else found, [it for it in remarks if isinstance(it, Guess)]


def outcome(read):
    """The result with whether it was a guess, or None for a refusal."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            return read().tolist(), bool(caught)
        except InputError:
            return None


def random_table(random, graph, is_trips):
    rows = int(random.integers(1, 12))
    ends = [("origin", "destination"), ("home", "work"), ("o_zone_id", "d_zone_id"), ("from", "to")]
    names = ends[random.integers(4)] if is_trips else [random.choice(["node", "vertex", "zone"])]
    columns = {name: random.choice(graph.labels, rows) for name in names}
    amounts = random.integers(0, 40, rows) / random.choice([1, 8])
    amounts[random.random(rows) < 0.1] = np.nan
    columns[random.choice(["trips", "count", "cars", "n_trips", "weight"])] = amounts
    for name in ("trip_id", "distance", "hour", "year"):
        if random.random() < 0.3:
            columns[name] = random.integers(1, 6, rows)
    order = random.permutation(list(columns))
    return pd.DataFrame(columns)[order], [columns[name] for name in names], np.nan_to_num(amounts)


@each_graph
@pytest.mark.parametrize("is_trips", [True, False])
@pytest.mark.parametrize("seed", range(40))
def test_a_table_means_the_same_as_a_file_and_as_a_frame(tmp_path, graph, is_trips, seed):
    table, ends, amounts = random_table(np.random.default_rng(seed), graph, is_trips)
    expected, arrays = np.zeros((5,) * len(ends)), arrays_of(graph)
    np.add.at(expected, tuple(arrays.indices(it.tolist()) for it in ends), amounts)
    if is_trips:
        np.fill_diagonal(expected, 0)
    table.to_csv(tmp_path / "t.csv", index=seed % 2 == 0, sep=",;\t"[seed % 3])
    table.to_parquet(tmp_path / "t.parquet")
    files = side_files(graph, mpigraph.errors.tell_caller)
    if is_trips:
        found = [outcome(lambda it=it: dense(files.trips(tmp_path / it))) for it in ("t.csv", "t.parquet")]
        found.append(outcome(lambda: dense(trips_given(table, arrays))))
    else:
        found = [outcome(lambda it=it: files.weights(tmp_path / it)) for it in ("t.csv", "t.parquet")]
        found.append(outcome(lambda: weights_given("weights", table, arrays)))
    assert found[0] == found[1] == found[2] and found[0][0] == expected.tolist()


def test_the_amounts_may_come_first():
    frame = pd.DataFrame({"trips": [3], "home": [1], "work": [2]})
    assert dense(trips_given(frame, arrays_of(NUMBERED)))[0, 1] == 3


@each_graph
@pytest.mark.parametrize("totals", [False, True])
@pytest.mark.parametrize("layout", ["bare", "both", "corner", "above", "beside", "r", "shuffled"])
@pytest.mark.filterwarnings("error")
def test_a_matrix_of_trips(tmp_path, graph, layout, totals):
    frame = pd.DataFrame(MATRIX, graph.labels, graph.labels)
    if layout == "shuffled":
        frame = frame.iloc[[3, 1, 4, 0, 2], [2, 0, 1, 4, 3]]
    if totals and layout not in ("above", "beside"):
        frame["Total"] = frame.sum(axis=1)
        frame.loc["Total"] = frame.sum()
    frame.index.name = "origin" if layout == "corner" else None
    options = {"header": layout not in ("bare", "beside"), "index": layout not in ("bare", "above")}
    text = frame.to_csv(**options, index_label=False if layout == "r" else None)
    found, guesses = from_file(tmp_path, graph, text)
    assert np.array_equal(found, MATRIX) and not guesses
    if layout != "r":
        as_read = pd.read_csv(io.StringIO(text), header=0 if options["header"] else None)
        assert np.array_equal(dense(trips_given(as_read, arrays_of(graph))), MATRIX)
    assert np.array_equal(dense(trips_given(frame, arrays_of(graph))), MATRIX)


def test_a_matrix_may_have_some_vertices_and_labels_without_trips(tmp_path):
    found, _ = from_file(tmp_path, NAMED, "from,Oslo,Koln,Atlantis\nBergen,3,4,0\n")
    assert found[0].tolist() == [0, 4, 0, 0, 3]


def test_arrays_in_files(tmp_path):
    np.save(tmp_path / "m.npy", MATRIX)
    np.save(tmp_path / "list.npy", np.array([4, 2]))
    scipy.io.savemat(tmp_path / "dense.mat", {"od": MATRIX})
    scipy.io.savemat(tmp_path / "sparse.mat", {"od": csc_array(MATRIX)})
    scipy.io.savemat(tmp_path / "list.mat", {"v": [4, 2]})
    for name in ("m.npy", "dense.mat", "sparse.mat"):
        assert np.array_equal(dense(side_files(NUMBERED).trips(tmp_path / name)), MATRIX)
    for name in ("list.npy", "list.mat"):
        assert side_files(NUMBERED).vertices(tmp_path / name).tolist() == [3, 1]


@pytest.mark.parametrize(
    ("content", "options", "amount", "guess"),
    [
        ("origin,destination,flows,jobs\n1,3,7,900\n", {"column": ":jobs"}, 900, None),
        ("1 3 7 900\n", {"column": ":4"}, 900, None),
        ("1 3 7 900\n", {}, 7, ":3"),
        ("origin,destination,cars\n1,3,7\n", {}, 7, ":cars"),
        ("origin,destination,cars\n1,3,7\n", {"column": ":cars"}, 7, None),
        ("trip_id,origin,destination\n4,1,3\n", {}, 1, None),
        ("origin,destination,hour\n1,3,8\n", {}, 1, ":hour"),
        ("origin,destination,day\n1,3,800\n", {}, 1, ":day"),
        ("origin,destination,am_peak_hour\n1,3,800\n", {}, 800, ":am_peak_hour"),
        ("origin,destination,bikeid\n1,3,800\n", {}, 1, None),
        ("origin,destination,unpaid\n1,3,8\n", {}, 8, ":none"),
        ("origin,destination,tripduration,gender\n1,3,800,2\n", {}, 1, ":none"),
        ("origin,destination,Time (s)\n1,3,800\n", {}, 1, ":'Time (s)'"),
        ("origin,destination,tripduration,cars\n1,3,800,2\n", {"column": ":none"}, 1, None),
        ("origin,destination,remark\n1,3,late\n", {}, 1, None),
        ('origin,destination,trips\n1,3," \t1,036 "\n', {"decimal": "point"}, 1036, None),
        ("origin,destination,distance_km\n1,3,8\n", {}, 1, ":distance_km"),
        ("origin,destination,distance,trips_per_day\n1,3,8,6\n", {}, 6, None),
        ("origin,destination,trips\n1,3,7\n3,1,NA\n2,3,\n", {}, 7, "missing (2)"),
        ("o_zone_id,d_zone_id,volume\n1,3,7\n", {}, 7, "zones"),
        ("origin;destination;trips\n1;3;1.500\n", {"decimal": "comma"}, 1500, None),
        ("origin|destination|trips\n1|3|5\n", {"separator": "|"}, 5, None),
        ("origin,destination,trips\n1,3,5\n", {"separator": "|"}, 5, None),
    ],
)
def test_the_amount(tmp_path, content, options, amount, guess):
    found, guesses = from_file(tmp_path, NUMBERED, content, **options)
    assert found[0, 2] == found.sum() == amount
    assert [guess in it for it in guesses] == [True] * (guess is not None)


def test_a_file_with_a_colon_in_its_name_is_taken_whole(tmp_path):
    (tmp_path / "od").write_text("origin,destination,am\n1,3,1\n")
    assert from_file(tmp_path, NUMBERED, "1 3 9\n", name="od:am")[0].sum() == 9


@pytest.mark.parametrize(
    ("graph", "kind", "content", "words"),
    [
        (NAMED, "trips", "Olso,Koln\nOslo,Malmo\n", "line 1: the graph has no vertex 'Olso'$"),
        (NAMED, "pairs", "Olso,Kolnn\nOslo,Malmo\n", "line 1: .*'Olso', nor 'Kolnn': 2 labels"),
        (
            NAMED,
            "vertices",
            "Oslo\nRome\nParis\nRome\nRiga\n",
            "line 2: .*'Rome', nor 'Paris', 'Riga': 3 labels",
        ),
        (NAMED, "weights", "Olso,NA\nKoln,3\n", "line 1: .*'Olso'"),
        (NAMED, "weights", "node,people\nOslo\0,2\nKoln,3\n", "line 2: a NUL"),
        (NAMED, "trips", "from,to,n\nOslo,Koln\0,2\nKoln,Oslo,3\n", "line 2: a NUL"),
        (NAMED, "weights", "node,people\nOslo\nKoln,3\n", "line 2: expected"),
        (NAMED, "weights", "Oslo\nKoln,3\n", "line 1: expected"),
        (NAMED, "vertices", "code,name\nRome,Big field\nRiga,Small\n", "no vertex 'Rome',"),
        (NUMBERED, "vertices", "id,degree\n1,2\n2,2\n77,1\n", "line 4: .*'?77"),
        (NUMBERED, "pairs", "origin,destination\n1,2\n2,\n", "line 3"),
        (NAMED, "trips", ",Oslo,Koln,Rest\nOslo,0,2,9\nKoln,3,0,9\nRest,9,9,0\n", "no vertex 'Rest'"),
        (NAMED, "vertices", "node\nOlso\nKoln\n", "line 2: the graph has no vertex 'Olso'$"),
        (NUMBERED, "trips", "1O,2,3\n1,3,4\n", "line 1: .*'1O'"),
        (NUMBERED, "trips", ",1,9\n1,0,4\n9,3,0\n", "no vertex '9'"),
        (NUMBERED, "trips", "0,2,1,0\n1,0,3,2\n0,1,0,1\n2,0,1,0\n", "looks like a matrix.*5 vertices"),
        (NUMBERED, "trips", "origin,destination,cars,bikes\n1,2,3,4\n", "may each hold.*:cars"),
        (NUMBERED, "trips", "origin,destination,trips\n1,2,-3\n", "line 2: .*not negative"),
        (NUMBERED, "weights", "node,year\n1,2020\n", "'year' speaks against that; put :year"),
    ],
)
def test_refusals(tmp_path, graph, kind, content, words):
    with pytest.raises(InputError, match=words):
        from_file(tmp_path, graph, content, kind)


def test_a_label_with_a_space_is_not_cut(tmp_path):
    assert from_file(tmp_path, NAMED, "New York\nOslo\n", "vertices", "v.txt")[0].tolist() == [3, 4]


def test_an_id_is_not_taken_for_the_vertex(tmp_path):
    assert from_file(tmp_path, NUMBERED, "id,node,people\n1,5,9\n", "weights")[0].tolist() == [0, 0, 0, 0, 9]


def test_the_library_takes_a_path_and_the_command_guards_it(tmp_path):
    (tmp_path / "g.txt").write_text("a b\nb c\n")
    (tmp_path / "od.csv").write_text("origin,destination,am,pm\na,c,3,4\n")
    graph = mpigraph.read(tmp_path / "g.txt")
    assert mpigraph.edge_betweenness(graph, trips=f"{tmp_path}/od.csv:pm").tolist() == [4, 4]
    assert "twice" in run("brandes", "g.txt", "od.csv", "--trips", "od.csv:pm", cwd=tmp_path, code=2).stderr


def test_masked_cells_are_absent_and_missing_ones_are_told():
    arrays = arrays_of(NUMBERED)
    with warnings.catch_warnings(action="error"):
        assert dense(trips_given(np.ma.masked_greater(MATRIX, 3), arrays)).max() == 3
        assert weights_given("w", np.ma.masked_greater([1, 9, 1, 1, 1], 3), arrays).sum() == 4
        assert arrays.indices(np.ma.masked_greater([2, 9], 3)).tolist() == [1]
    with pytest.warns(UserWarning, match=r"missing \(1\) counts as 0"):
        assert weights_given("w", {1: None, 2: 3}, arrays).sum() == 3


@pytest.mark.parametrize("labels", [[1, 2, 3], [2, 0, 1], ["c", "a", "b"]])
@pytest.mark.parametrize("is_by_label", [False, True])
def test_a_series_means_the_same_vertices_as_a_mask_as_weights_and_by_label(labels, is_by_label):
    graph = Graph.from_numpy(np.zeros((3, 3)), labels=labels)
    series = pd.Series([7.0, 0, 0], index=labels[::-1] if is_by_label else None)
    (marked,) = arrays_of(graph).indices(series > 0)
    assert weights_given("w", series, arrays_of(graph))[marked] == 7
    assert graph.by_label(series)[labels[marked]] == 7
    assert labels[marked] == (labels[-1] if is_by_label else 0 if 0 in labels else labels[0])


def test_by_label_knows_radii():
    path = Graph.from_edges([("a", "b"), ("b", "c")])
    assert path.by_label(mpigraph.betweenness(path, radii=[1, 2])) == {"a": [0, 0], "b": [0, 1], "c": [0, 0]}


@pytest.mark.parametrize("seed", range(10))
def test_a_target_listed_twice_counts_twice_as_in_the_matrix(seed):
    random = np.random.default_rng(seed)
    graph = Graph.from_edges(random.integers(0, 30, (50, 2)), random.integers(1, 9, 50))
    targets, k = random.choice(graph.labels[:6], 9), int(random.integers(1, 10))
    matrix = mpigraph.distance_matrix(graph, targets=targets, weighted=True)
    assert np.array_equal(
        mpigraph.nearest(graph, targets, k=k, weighted=True).distances, np.sort(matrix)[:, :k]
    )


@pytest.fixture(params=["file", "frame"])
def side(request, tmp_path):
    """Reads trips or weights. Gives those that are not 0, by label, and the guesses in one text."""

    def read(content, kind="trips", graph=NUMBERED):
        if request.param == "file":
            found, guesses = from_file(tmp_path, graph, content, kind)
        else:
            frame, arrays = pd.read_csv(io.StringIO(content)), arrays_of(graph)
            with warnings.catch_warnings(record=True, action="always") as caught:
                found = (
                    dense(trips_given(frame, arrays))
                    if kind == "trips"
                    else weights_given("w", frame, arrays)
                )
            guesses = [str(it.message) for it in caught]
        return {tuple(graph.labels[it]): found[tuple(it)] for it in np.argwhere(found)}, " ".join(guesses)

    return read


@pytest.mark.parametrize(
    ("content", "guess"),
    [
        ("Id,jobs\n4,2\n", ""),
        ("degree,ID,weight\n1,4,2\n", ""),
        ("building_id,nearest_node,jobs\n1,4,2\n", ""),
        ("id,distance_to_node,jobs\n4,1,2\n", ""),
        ("id,label,weight\n4,1,2\n5,1,0\n", "'label' has some too"),
        ("node,target\n4,2\n", "'target' has some too"),
        ("person_id,age\n4,2\n", ""),
        ("person_id,home,age\n1,4,2\n", ""),
        ("node,jobs,x\n4,2,7\n", ""),
        ("node,jobs,line\n4,2,A\n3,0,B\n2,0,7\n", ""),
        ("id,station_id,jobs\n1,4,2\n", ""),
        ("id,group,weight\n4,1,2\n", "'group' has some too"),
        ("code,floors,weight\n77,4,2\n", "'floors' is read as the vertices"),
        ('"","x"\n"4",2\n', ""),
        ("node,length\n4,2\n", "'length' is read as the weights"),
        ("node,2019\n4,2\n", ""),
    ],
)
def test_the_vertex_and_its_weight(side, content, guess):
    found, guesses = side(content, "weights")
    assert found == {(4,): 2} and guess in guesses and bool(guess) == bool(guesses)


@pytest.mark.parametrize("content", ["Id,Label,degree\n4,Ann,1\n5,Bob,1\n", '"","x"\n"1",4\n"2",5\n'])
def test_the_vertices_of_a_list(tmp_path, content):
    found, guesses = from_file(tmp_path, NUMBERED, content, "vertices", "v.txt")
    assert found.tolist() == [3, 4] and not guesses


def test_a_picked_column_holds_no_labels_and_none_counts_rows(tmp_path):
    for column, weight in ((":jobs", 2), (":none", 1)):
        found, _ = from_file(tmp_path, NUMBERED, "place,jobs\n4,2\n", "weights", column=column)
        assert found.tolist() == [0, 0, 0, weight, 0]
    assert from_file(tmp_path, NUMBERED, "jobs,place\n2,4\n", "weights", column=":jobs")[0][3] == 2


@pytest.mark.parametrize("name", ["commuters", "cars"])
@pytest.mark.parametrize("cell", ["*", "<5", "1 500", "(D)"])
def test_amounts_that_are_mostly_suppressed_are_refused(side, name, cell):
    with pytest.raises(InputError, match="number"):
        side(f"origin,destination,{name}\n1,2,{cell}\n1,3,{cell}\n2,3,70\n")


@pytest.mark.parametrize(
    "header",
    [
        "w_geocode,h_geocode",
        "workplace,residence",
        "DOLocationID,PULocationID",
        "dropoff_area,pickup_area",
        "Place of work,Usual residence",
    ],
)
def test_home_and_pick_up_are_the_origin(side, header):
    assert side(f"{header}\n4,1\n") == ({(1, 4): 1}, "")


@each_graph
@pytest.mark.parametrize("name", ["2019", "2019_total"])
def test_a_year_may_head_the_amounts(side, graph, name):
    one, other = graph.labels[:2]
    assert side(f"origin,destination,{name}\n{one},{other},30\n", graph=graph)[0] == {(one, other): 30}


@each_graph
def test_a_trip_that_lacks_an_end_is_left_out(side, graph):
    a, b, c = graph.labels[:3]
    found, guess = side(f"n,from,to\n9,{a},\n2,{a},{b}\n9,,{c}\n3,{c},{b}\n", graph=graph)
    assert found == {(a, b): 2, (c, b): 3} and "lacks an end (2)" in guess


def test_totals_under_other_names(side):
    found, guess = side(
        ",Oslo,Koln,Exits\nOslo,0,200,201\nKoln,300,0,300\nEntries,300,200,501\n", graph=NAMED
    )
    assert found == {("Oslo", "Koln"): 200, ("Koln", "Oslo"): 300}
    assert "'Entries'" in guess and "'Exits'" in guess
