import gzip
import json
import os
import pty
import signal
import time
from contextlib import suppress

import numpy as np
import pytest

import mpigraph
from scripts.launch import finish, run, start
from tests.brandes.oracle import by_igraph
from tests.graphs import long_job, random_graph

EXAMPLE = "0 2\n2 0\n2 3\n2 4\n3 2\n3 5\n3 6\n"
ANSWER = "0 0\n2 6\n3 4\n"


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.txt").write_text(EXAMPLE)


def scores_in(text):
    return {label: float(score) for label, score in map(str.split, text.splitlines())}


@pytest.mark.parametrize("ranks", [0, 1, 2, 3, 8])
def test_the_example(tmp_path, ranks):
    done = run("brandes", "in.txt", "out.txt", "--report", "report.json", ranks=ranks)
    assert (tmp_path / "out.txt").read_text() == ANSWER
    assert (done.stdout, done.stderr.count("wrote 3 scores")) == ("", 1)
    report = json.loads((tmp_path / "report.json").read_text())
    assert (report["vertices"], report["edges"], report["ranks"]) == (6, 7, max(ranks, 1))
    assert list(report["seconds"]) == ["read", "distribute", "compute", "write"]
    assert len(report["peak_rss_mb"]) == max(ranks, 1)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["--all-vertices"], ANSWER + "4 0\n5 0\n6 0\n"),
        (["--undirected"], "0 0\n2 7\n3 7\n4 0\n5 0\n6 0\n"),
        (["--undirected", "--top", "3", "--normalized"], "2 0.7\n3 0.7\n0 0\n"),
        (["--edges", "--top", "2"], "2 3 6\n0 2 5\n"),
        (["--endpoints", "--cutoff", "1"], "0 2\n2 5\n3 4\n"),
        (["--endpoints", "--targets", "to.txt", "--top", "3"], "2 5\n3 4\n4 3\n"),
        (["--cutoff", "1e999"], ANSWER),
        (["--sources", "from.txt", "--targets", "to.txt"], "0 0\n2 2\n3 1\n"),
    ],
)
def test_flags(tmp_path, flags, expected):
    (tmp_path / "from.txt").write_text("0\n")
    (tmp_path / "to.txt").write_text("# far\n4\n6\n")
    done = run("brandes", "in.txt", "-", "--quiet", *flags)
    assert done.stdout == expected
    assert "no shortest path has two edges" in done.stderr if flags[-1] == "1" else done.stderr == ""


def test_a_csv_name_gets_a_table_and_a_plot_is_drawn(tmp_path):
    (tmp_path / "in.csv").write_text('Source,Target\n"Doe, J",$\\x$\n$\\x$,=1+1\n')
    run("brandes", "in.csv", "out.csv", "--undirected", "--plot", "top.png")
    assert (tmp_path / "out.csv").read_text() == 'vertex,score\n$\\x$,1\n\'=1+1,0\n"Doe, J",0\n'
    assert (tmp_path / "top.png").read_bytes().startswith(b"\x89PNG")


def test_comments_tabs_crlf_and_gzip(tmp_path):
    text = "# SNAP\n% KONECT\n" + EXAMPLE.replace(" ", "\t")
    (tmp_path / "in.gz").write_bytes(gzip.compress(text.replace("\n", "\r\n").encode()))
    assert run("brandes", "in.gz", "-").stdout == ANSWER


@pytest.mark.parametrize("flags", [[], ["--edges"], ["--epsilon", "0.1"], ["--samples", "2"]])
def test_an_empty_file_gives_an_empty_result_and_a_note(tmp_path, flags):
    (tmp_path / "in.txt").write_text("")
    assert "note:" in run("brandes", "in.txt", "out.txt", *flags, ranks=2).stderr
    assert (tmp_path / "out.txt").read_text() == ""


def test_an_estimate_states_its_guarantee_and_can_be_repeated():
    mpigraph.write(random_graph(5000, 20_000, False), "in.txt")
    first = run("brandes", "in.txt", "-", "--epsilon", "0.05", "--delta", "0.01")
    assert "with probability 0.99 every normalised score is within 0.05" in first.stderr
    seed = first.stderr.split("seed ")[1].split(":")[0]
    again = run("brandes", "in.txt", "-", "--epsilon", "0.05", "--delta", "0.01", "--seed", seed, ranks=3)
    assert again.stdout == first.stdout


@pytest.mark.parametrize("ranks", [0, 3])
@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["absent.txt", "out.txt"], "absent.txt"),
        (["bad.txt", "out.txt"], "bad.txt, line 3"),
        (["in.txt", "absent/out.txt"], "cannot write"),
        (["in.txt", "in.txt"], "twice"),
        (["in.txt", ""], "name is empty"),
        (["in.txt", "out.txt", "--checkpoint", "-"], "must be a file"),
        (["in.txt", "out.txt", "--weighted"], "weight"),
        (["in.txt", "out.txt", "--edges", "--endpoints"], "no meaning"),
        (["in.txt", "out.txt", "--cutoff", "-0.5"], "not '-0.5'"),
        (["in.txt", "out.txt", "--sources", "", "--quiet"], "error"),
        (["in.txt", "out.txt", "--threads", "0"], "--threads"),
    ],
)
def test_bad_input_gets_one_message_and_damages_nothing(tmp_path, ranks, words, cause):
    (tmp_path / "bad.txt").write_text("0 1\n1 2\n7\n")
    (tmp_path / "out.txt").write_text("earlier")
    done = run("brandes", *words, ranks=ranks, code=2)
    assert len(done.stderr.splitlines()) == 1 and cause in done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bad.txt", "in.txt", "out.txt"]
    assert ((tmp_path / "out.txt").read_text(), (tmp_path / "in.txt").read_text()) == ("earlier", EXAMPLE)


@pytest.mark.parametrize("where", ["driver.vector_path", "driver.run_chunks", "scorer.Tally"])
def test_an_exception_on_one_rank_ends_the_job(tmp_path, where):
    mpigraph.write(long_job(), "long.mpg")
    script = f"""
from mpi4py import MPI
from mpigraph.brandes import __main__
from mpigraph.brandes.kernels import scorer
from mpigraph.parallel import driver
if MPI.COMM_WORLD.rank == 1:
    {where} = lambda *_: 1 / 0
__main__.main(["long.mpg", "out.txt"])
"""
    done = finish(start(["-c", script], ranks=3), timeout=60)
    assert done.returncode != 0 and "ZeroDivisionError" in done.stderr
    assert not (tmp_path / "out.txt").exists()


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_log_gets_plain_progress_and_ctrl_c_ends_the_job(tmp_path, ranks):
    mpigraph.write(long_job(), "long.mpg")
    (tmp_path / "out.txt").write_text("earlier")
    job = start(["-m", "mpigraph.brandes", "long.mpg", "out.txt"], ranks)
    try:
        line = next(line for line in job.stderr if "%" in line and "preparing" not in line)
    finally:
        job.send_signal(signal.SIGINT)
        done = finish(job, timeout=20)
    assert "left" in line and "\r" not in line
    assert done.returncode != 0 and "Traceback" not in done.stderr
    assert (tmp_path / "out.txt").read_text() == "earlier"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.txt", "long.mpg", "out.txt"]


def test_a_terminal_gets_a_bar():
    mpigraph.write(long_job(), "long.mpg")
    ours, theirs = pty.openpty()
    os.set_blocking(ours, False)
    job = start(["-m", "mpigraph.brandes", "long.mpg", "out.txt"], stderr=theirs)
    shown, deadline = b"", time.monotonic() + 60
    while b" left" not in shown and time.monotonic() < deadline:
        time.sleep(0.05)
        with suppress(BlockingIOError):
            shown += os.read(ours, 4096)
    job.terminate()
    finish(job)
    os.close(ours)
    os.close(theirs)
    assert b"\rbetweenness:" in shown and b"%|" in shown


def test_without_mpi_one_process_runs_and_a_launcher_is_refused(tmp_path):
    no_library = {"MPI4PY_LIBMPI": str(tmp_path / "absent.so")}
    assert run("brandes", "in.txt", "-", env=no_library).stdout == ANSWER
    done = run("brandes", "in.txt", "out.txt", env=no_library, ranks=2, code=2)
    assert done.stderr.count("MPI is missing") == 1 and not (tmp_path / "out.txt").exists()


def test_a_launcher_of_another_mpi_is_refused(tmp_path):
    done = run("brandes", "in.txt", "out.txt", env={"OMPI_COMM_WORLD_SIZE": "4"}, code=2)
    assert "different MPIs" in done.stderr and not (tmp_path / "out.txt").exists()


def test_the_library_does_not_start_mpi():
    script = (
        "import mpigraph, sys; mpigraph.betweenness(mpigraph.read('in.txt')); print('mpi4py' in sys.modules)"
    )
    assert finish(start(["-c", script])).stdout == "False\n"


def test_a_plain_run_loads_no_large_library_that_it_does_not_need():
    script = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules)); import mpigraph.__main__ as it"
    )
    done = finish(start(["-c", f"{script}; it.main()", "brandes", "in.txt", "out.txt"]))
    loaded = set(done.stdout.split())
    assert done.returncode == 0 and "mpigraph.formats.results" in loaded
    assert not loaded & {"numpy.ma", "scipy", "pandas", "matplotlib", "networkx", "shapely", "pyarrow"}


def test_the_bytes_do_not_depend_on_ranks_or_threads():
    mpigraph.write(random_graph(3000, 20000, True), "in.mpg")
    teams = [(0, 1), (0, 3), (2, 1), (3, 2)]
    assert len({run("brandes", "in.mpg", "-", "--threads", t, ranks=r).stdout for r, t in teams}) == 1


@pytest.mark.parametrize("ranks", [1, 3, 8])
def test_expected_files(data, ranks):
    folder = data / "betweenness"
    for number in range(3):
        done = run("brandes", folder / f"dane-{number}.txt", "-", ranks=ranks)
        assert done.stdout.splitlines() == (folder / f"wynik-{number}.txt").read_text().splitlines()
    for graph, expected, tolerance in [
        (folder / "p2p-Gnutella08.txt", (folder / "p2p.out").read_text(), 1e-5),
        (
            data / "snap/email-Enron.txt.gz",
            gzip.decompress((folder / "email-Enron.expected.gz").read_bytes()).decode(),
            1e-10,
        ),
    ]:
        ours, theirs = scores_in(run("brandes", graph, "-", ranks=ranks).stdout), scores_in(expected)
        assert list(ours) == list(theirs)
        np.testing.assert_allclose(list(ours.values()), list(theirs.values()), rtol=tolerance)


def test_wiki_vote_agrees_with_igraph(data):
    path = data / "betweenness/wiki-vote-sort.txt"
    ours = scores_in(run("brandes", path, "-", "--all-vertices", ranks=2).stdout)
    np.testing.assert_allclose(list(ours.values()), by_igraph(mpigraph.read(path)), rtol=1e-10)


@pytest.mark.parametrize("ranks", [0, 3])
def test_known_cases(data, tmp_path, ranks):
    cases = json.loads((data.parent / "cases/cases.json").read_text(encoding="utf-8"))
    for number, case in enumerate(case for case in cases if case["command"] == "brandes"):
        source, output = tmp_path / case.get("file", "in.txt"), tmp_path / f"out{number}.txt"
        source.write_bytes(case["input"].encode())
        done = run(
            "brandes", source.name, output, *case["flags"], ranks=ranks, code=2 if "refuse" in case else 0
        )
        if "refuse" in case:
            assert not output.exists() and all(word in done.stderr for word in case["refuse"]), case["name"]
        else:
            assert scores_in(output.read_text(encoding="utf-8")) == pytest.approx(case["expect"], rel=1e-9), (
                case["name"]
            )
