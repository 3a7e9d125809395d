"""The `sssp` command, and the real graphs."""

import json

import numpy as np
import pytest

import mpigraph
from mpigraph import Graph
from scripts.launch import finish, run, start
from tests.sssp.test_library import scipy_distances


def sssp(tmp_path, text, *flags, **options):
    (tmp_path / "in.txt").write_text(text)
    return run("sssp", tmp_path / "in.txt", "-", *flags, **options)


def test_source_parents_and_exact_text(tmp_path):
    done = sssp(tmp_path, "5 6 9007199254740993\n6 7 0\n8 5 1\n", "--parents", "--verify", ranks=5)
    assert done.stdout == "5 0 -\n6 9007199254740993 5\n7 9007199254740993 6\n8 inf -\n"
    assert done.stderr.count("the first label") == 1
    done = sssp(tmp_path, "3 2 2 1\n0 1 0.1\n1 2 0.2\n")
    assert (done.stdout, "note" in done.stderr) == ("0 0.3\n1 0.2\n2 0\n", False)
    assert sssp(tmp_path, "a b -4\nb c 2\n", "--source", "a", "--unweighted").stdout == "a 0\nb 1\nc 2\n"


def test_target_table_and_plot(tmp_path):
    text = "3 2 1\n2 1 1.5\n3 1 9\n0 3 1\n"
    done = sssp(tmp_path, text, "--source", 3, "--target", 1, ranks=2)
    assert done.stdout == "3 0\n2 1\n1 2.5\n"
    assert "length 2.5" in done.stderr
    assert sssp(tmp_path, text, "--source", 3, "--target", 0).stdout == "0 inf\n"
    run("sssp", "in.txt", "out.csv", "--source", 2, "--parents", "--plot", "plot.svg", cwd=tmp_path)
    assert (tmp_path / "out.csv").read_text() == "vertex,distance,parent\n0,inf,\n1,1.5,2\n2,0,\n3,inf,\n"
    assert "Distances from 2: 2 of 4" in (tmp_path / "plot.svg").read_text()


@pytest.mark.parametrize(
    ("text", "source", "words"),
    [
        ("10 11 1\n11 12 -3\n12 11 1\n", 10, "negative cycle: 11 -> 12 -> 11"),
        ("0 1 1\n", 44, "44"),
        (f"0 1 {2**62}\n1 2 {2**62}\n", 0, "64 bits"),
    ],
)
def test_refusals_are_one_message(tmp_path, text, source, words):
    done = sssp(tmp_path, text, "--source", source, "--quiet", ranks=3, code=2)
    assert (done.stdout, done.stderr.count(words)) == ("", 1)


def test_rounding_after_an_overflow_is_told_even_when_quiet(tmp_path):
    done = sssp(tmp_path, "0 1 500000000000000000.5\n1 2 500000000000000000.5\n", "--quiet", ranks=2)
    assert (done.stdout.split()[-1], done.stderr.count("floating point")) == ("1e+18", 1)


@pytest.fixture
def stored(tmp_path):
    """A graph in `here/in.mpg`, and the output expected of it."""
    rng = np.random.default_rng(5)
    graph = Graph.from_edges(rng.integers(0, 400, (4000, 2)), rng.integers(1, 99, 4000), directed=False)
    (tmp_path / "here").mkdir()
    mpigraph.write(graph, tmp_path / "here/in.mpg")
    return graph, "".join(f"{v} {d:.0f}\n" for v, d in enumerate(scipy_distances(graph, 0)))


def test_each_rank_reads_only_its_block(tmp_path, stored):
    graph, expected = stored
    done = run(
        "sssp", "here/in.mpg", "-", "--method", "delta", "--report", "report.json", ranks=4, cwd=tmp_path
    )
    assert done.stdout == expected
    assert "its own block" in done.stderr
    report = json.loads((tmp_path / "report.json").read_text())
    assert (report["vertices"], report["edges"]) == (400, graph.num_edges)
    assert max(report["result"]["graph_bytes"]) < 0.3 * 24 * graph.num_edges
    assert report["result"]["rounds"] > 0 < report["result"]["bytes_sent"]


@pytest.mark.parametrize("copy", ["missing", "different", "damaged"])
def test_a_file_that_other_ranks_lack_is_scattered(tmp_path, stored, copy):
    graph, expected = stored
    other = tmp_path / "there/in.mpg"
    other.parent.mkdir()
    if copy == "different":
        mpigraph.write(Graph.from_edges(graph.edges, graph.weights + 1, directed=False), other)
    elif copy == "damaged":
        content = bytearray((tmp_path / "here/in.mpg").read_bytes())
        content[len(content) // 2] ^= 1
        other.write_bytes(content)
    enter = "import os; from mpigraph.parallel.launcher import launched_rank as rank; "
    enter += "os.chdir('there' if rank() else 'here'); from mpigraph.sssp.__main__ import main; main()"
    done = finish(start(["-c", enter, "in.mpg", "-", "--method", "delta"], 3, cwd=tmp_path))
    assert (done.returncode, done.stdout) == (0, expected)
    assert "2 ranks cannot read" in done.stderr


def test_shared_cases(data, tmp_path):
    cases = json.loads((data.parent / "cases/cases.json").read_text())
    for number, case in enumerate(case for case in cases if case["command"] == "sssp"):
        done = sssp(tmp_path, case["input"], *case["flags"], ranks=number % 4, code=2 * ("refuse" in case))
        assert all(word in done.stderr for word in case.get("refuse", []))
        found = dict(line.split() for line in done.stdout.splitlines())
        assert found.keys() == case.get("expect", {}).keys()
        for label, value in case.get("expect", {}).items():
            assert (found[label] if isinstance(value, str) else float(found[label])) == value


@pytest.mark.parametrize(
    ("name", "flags", "answer", "ranks"),
    [
        ("tc_1.txt", ["--duplicates", "last"], "output_seq.txt", 3),
        ("processed_p2p-Gnutella30.txt", [], "output_mpi.txt", 2),
        ("dir-input.e", ["--source", 1], "dir-output", 0),
        ("undir-input.e", ["--source", 1, "--undirected"], "undir-output", 2),
    ],
)
def test_published_outputs(data, name, flags, answer, ranks):
    found = run("sssp", data / "sssp" / name, "-", *flags, ranks=ranks).stdout.splitlines()
    lines = (data / "sssp" / answer).read_text().replace(":", "").replace("∞", "inf").splitlines()
    expected = [line.split() for line in lines if line[:1].isdigit()]
    assert np.allclose(np.loadtxt(found), np.array(expected, float), rtol=1e-12, atol=0)


@pytest.mark.parametrize(
    ("name", "flags", "ranks"),
    [
        ("p2p-Gnutella30.txt.gz", [], 1),
        ("sx-mathoverflow.txt.gz", ["--unweighted"], 2),
        ("email-Enron.txt.gz", [], 3),
        ("musae_git_edges.csv", ["--undirected"], 2),
        ("loc-brightkite_edges.txt.gz", [], 8),
    ],
)
def test_real_graphs_agree_with_scipy(data, tmp_path, name, flags, ranks):
    path = data / "snap" / name
    edges = np.loadtxt(
        path, np.int64, usecols=(0, 1), **{"delimiter": ",", "skiprows": 1} if "csv" in name else {}
    )
    graph = Graph.from_edges(edges, directed="--undirected" not in flags)
    done = run(
        "sssp",
        path,
        "-",
        *flags,
        "--method",
        "delta",
        "--verify",
        "--report",
        tmp_path / "report.json",
        ranks=ranks,
    )
    assert np.array_equal(np.loadtxt(done.stdout.splitlines()).T, [graph.labels, scipy_distances(graph, 0)])
