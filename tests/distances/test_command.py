import json

import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra

import mpigraph
from mpigraph.core.options import LengthOptions
from mpigraph.distances.matrix_file import write_matrix
from mpigraph.engine.distances.ends import Ends
from mpigraph.graph import arrays_of
from mpigraph.parallel.checkpoint import Checkpoint, layout
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.team import Stopped
from scripts.launch import run
from tests.graphs import streets


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "g.txt").write_text('a b 0.1\nb c 0.2\n"d d" c 7\n')
    (tmp_path / "from.txt").write_text("b\na\nb\n")
    (tmp_path / "to.txt").write_text("c\nb\n")
    return tmp_path


def distances(folder, *words, **options):
    return run("distances", "g.txt", *words, cwd=folder, **options)


@pytest.mark.parametrize("ranks", [0, 3])
def test_each_kind_of_output(folder, ranks):
    some = ["--weighted", "--sources", "from.txt", "--targets", "to.txt"]
    listed = distances(folder, "-", *some, ranks=ranks).stdout
    assert listed == "b c 0.2\nb b 0\na c 0.3\na b 0.1\nb c 0.2\nb b 0\n"
    distances(folder, "d.npy", *some, ranks=ranks)
    assert np.load(folder / "d.npy").tolist() == [[0.2, 0], [0.3, 0.1], [0.2, 0]]
    labels = json.loads((folder / "d.labels.json").read_text())
    assert labels == {"sources": ["b", "a", "b"], "targets": ["c", "b"]}
    distances(folder, "n.csv", "--targets", "to.txt", "--nearest", 5, ranks=ranks)
    assert (
        folder / "n.csv"
    ).read_text() == "source,target,distance\na,b,1\na,c,2\nb,b,0\nb,c,1\nc,c,0\nd d,c,1\n"


@pytest.mark.parametrize(
    "table",
    [
        'a c\nc a\n"d d" c\n',
        "origin,destination\na,c\nc,a\nd d,c\n",
        "trip;to;from;cars\n1;c;a;5\n2;a;c;5\n3;c;d d;5\n",
        "Trips of 2020\n\nhome\tnote\twork\na\tx\tc\nc\ty\ta\nd d\tz\tc\n",
    ],
)
def test_pairs_keep_their_lines(folder, table):
    (folder / "p.txt").write_text(table)
    done = distances(folder, "-", "--weighted", "--pairs", "p.txt")
    assert done.stdout == 'a c 0.3\nc a inf\n"d d" c 7\n' and "no path for 1 pair" in done.stderr


def test_pairs_as_an_array(folder):
    (folder / "p.txt").write_text("a c\nc a\n")
    distances(folder, "p.npy", "--pairs", "p.txt")
    assert np.load(folder / "p.npy").tolist() == [2, np.inf]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("- --pairs to.txt", "to.txt, line 1"),
        ("- --pairs bad.txt", "line 2: the graph has no vertex 'z'"),
        ("- --pairs three.txt", "name the columns `origin` and"),
        ("- --pairs bad.txt --nearest 1", "takes no"),
        ("d.npy --nearest 1", ".csv"),
        ("d.npy.gz", "plain file"),
        ("d.txt --checkpoint state", ".npy"),
        ("d.npy --report d.labels.json", "twice"),
        ("to.txt --targets to.txt", "twice"),
    ],
)
def test_refusals(folder, words, cause):
    (folder / "bad.txt").write_text("a b\na z\n")
    (folder / "three.txt").write_text("one,two,three\na,b,c\n")
    before = set(folder.iterdir())
    assert cause in distances(folder, *words.split(), code=2).stderr
    assert set(folder.iterdir()) == before


@pytest.mark.parametrize(
    ("words", "size"), [("d.npy", "72.0 TB"), ("d.npy --checkpoint c", "72.0 TB"), ("d.txt", "54.0 TB")]
)
def test_a_result_that_no_disk_holds_is_refused_at_once(tmp_path, words, size):
    ring = np.arange(3_000_000)
    mpigraph.write(mpigraph.Graph.from_edges(np.c_[ring, np.roll(ring, 1)]), tmp_path / "g.mpg")
    error = run("distances", "g.mpg", *words.split(), cwd=tmp_path, code=2).stderr
    assert size in error and "--sources" in error and [it.name for it in tmp_path.iterdir()] == ["g.mpg"]


@pytest.mark.parametrize("targets", [900, 30])
def test_any_team_writes_the_same_bytes(tmp_path, targets):
    graph = streets(45, True, lambda random, count: random.random(count))
    mpigraph.write(graph, tmp_path / "g.mpg")
    places = np.random.default_rng(0).integers(0, len(graph), targets)
    np.savetxt(tmp_path / "to.txt", graph.labels[places], "%d")
    for ranks, threads in [(0, 1), (2, 2), (3, 1)]:
        words = ["--weighted", "--targets", "to.txt", "--threads", threads]
        run("distances", "g.mpg", f"{ranks}.npy", *words, ranks=ranks, cwd=tmp_path)
        run("distances", "g.mpg", f"{ranks}.txt", *words, "--cutoff", 3, ranks=ranks, cwd=tmp_path)
    for ending in ("npy", "txt"):
        assert len({(tmp_path / f"{ranks}.{ending}").read_bytes() for ranks in (0, 2, 3)}) == 1
    expected = dijkstra(graph.to_scipy())[:, places]
    np.testing.assert_allclose(np.load(tmp_path / "0.npy"), expected, rtol=1e-13)
    np.testing.assert_allclose(np.loadtxt(tmp_path / "0.txt")[:, 2], expected[expected <= 3], rtol=1e-13)


def stopped_job(folder):
    """Leaves a checkpoint with some rows done. Returns the whole matrix, and the unfinished file."""
    graph = streets(70, True, lambda random, count: random.integers(1, 99, count))
    mpigraph.write(graph, folder / "g.mpg")
    checkpoint = Checkpoint(folder / "state", 60, print)

    def stop(done, total):
        checkpoint.is_asked_to_stop = done > 0

    with pytest.raises(Stopped):
        ends, driver = Ends.of(arrays_of(graph), None, None), Driver(progress=stop, checkpoint=checkpoint)
        write_matrix(str(folder / "d.npy"), ends, LengthOptions(weighted=True), driver)
    (draft,) = folder.glob("d.npy*")
    assert draft.name.endswith(".part")
    return mpigraph.distance_matrix(graph, weighted=True), draft, checkpoint.ledgers["rows"].done


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_matrix_resumes_with_its_rows_kept(tmp_path, ranks):
    expected, _, done = stopped_job(tmp_path)
    assert 0 < np.diff(done).sum() < len(expected)
    words = ["distances", "g.mpg", "d.npy", "--checkpoint", "state"]
    assert "checkpoint belongs to" in run(*words, cwd=tmp_path, code=2).stderr
    messages = run(*words, "--weighted", cwd=tmp_path, ranks=ranks).stderr
    assert "resuming" in messages and "again" not in messages
    assert np.array_equal(np.load(tmp_path / "d.npy"), expected)
    assert sorted(it.name for it in tmp_path.iterdir()) == ["d.labels.json", "d.npy", "g.mpg"]


def drop_checksums(path):
    """Makes it a checkpoint as 0.3.0 wrote them."""
    job, ledgers = layout.parse(memoryview(path.read_bytes()))
    layout.write(path, job, {"rows": ledgers["rows"]})


def test_a_matrix_from_an_earlier_release_keeps_its_rows(tmp_path):
    expected, draft, done = stopped_job(tmp_path)
    drop_checksums(tmp_path / "state")
    with draft.open("r+b") as file:  # a mark that only a kept row shows
        file.seek(128 + 8 * len(expected) * done[0, 0])
        file.write(np.float64(-7).tobytes())
    expected[done[0, 0], 0] = -7
    run("distances", "g.mpg", "d.npy", "--weighted", "--checkpoint", "state", cwd=tmp_path)
    assert np.array_equal(np.load(tmp_path / "d.npy"), expected)


@pytest.mark.parametrize("harm", ["cut", "cut, without checksums", "changed"])
def test_spoilt_rows_of_an_unfinished_matrix_are_computed_again(tmp_path, harm):
    expected, draft, done = stopped_job(tmp_path)
    if "without" in harm:
        drop_checksums(tmp_path / "state")
    with draft.open("r+b") as file:
        file.seek(128 + 8 * len(expected) * done[0, 0] + 800)
        file.write(bytes(80)) if harm == "changed" else file.truncate()
    words = ["g.mpg", "d.npy", "--weighted", "--checkpoint", "state", "--quiet"]
    lost = 1 if harm == "changed" else np.diff(done).sum()
    assert f"; {lost:,} of its rows are computed again" in run("distances", *words, cwd=tmp_path).stderr
    assert np.array_equal(np.load(tmp_path / "d.npy"), expected)


def test_a_matrix_whose_draft_is_gone_starts_again(tmp_path):
    expected, draft, _ = stopped_job(tmp_path)
    draft.unlink()
    done = run("distances", "g.mpg", "d.npy", "--weighted", "--checkpoint", "state", cwd=tmp_path)
    assert "starts again" in done.stderr and np.array_equal(np.load(tmp_path / "d.npy"), expected)


def test_sssp_points_here_for_several_sources(folder):
    done = run("sssp", "g.txt", "-", "--source", "a", "--source", "b", "--quiet", cwd=folder)
    assert done.stdout.startswith("a inf\nb 0\n") and "mpigraph distances" in done.stderr
    assert run("sssp", "g.txt", "-", "--source", "a", "--quiet", cwd=folder).stderr == ""
