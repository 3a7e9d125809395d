"""Where results go, and what the names of their files promise."""

import bz2
import errno
import gzip
import json
import lzma
import os
import resource
import socket
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import mpigraph
from mpigraph.cli import scores as score_output
from mpigraph.core.host.files import whole_file
from scripts.launch import ROOT, finish, run, start

GRAPH = ROOT / "examples" / "bridge.txt"
JOBS = {"brandes": [GRAPH], "sssp": [GRAPH], "ordering": [GRAPH], "montecarlo": ["--seed", 1]}


@pytest.mark.parametrize(("command", "packer"), list(zip(JOBS, [gzip, bz2, lzma, gzip], strict=True)))
def test_every_command_compresses_by_ending(tmp_path, command, packer):
    packed = tmp_path / f"o.csv.{ {gzip: 'gz', bz2: 'bz2', lzma: 'xz'}[packer] }"
    run(command, *JOBS[command], tmp_path / "o.csv")
    run(command, *JOBS[command], packed, "--report", tmp_path / "r.json.gz")
    assert packer.decompress(packed.read_bytes()) == (tmp_path / "o.csv").read_bytes()
    assert json.loads(gzip.decompress((tmp_path / "r.json.gz").read_bytes()))["ranks"] == 1


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("brandes", ["o.json"]),
        ("sssp", ["o.xlsx"]),
        ("montecarlo", ["o.parquet"]),
        ("ordering", ["o.txt", "--fill", "f.csv.zst"]),
        ("brandes", ["o.txt", "--report", "r.csv"]),
    ],
)
def test_an_ending_that_is_not_honoured_is_refused(tmp_path, command, words):
    assert "cannot be written as" in run(command, *JOBS[command], *words, cwd=tmp_path, code=2).stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("mode", ["w", "a"])
@pytest.mark.parametrize("name", ["/proc/self/fd/1", "link"])
def test_a_name_for_standard_output_leaves_the_log_alone(tmp_path, name, mode):
    (tmp_path / "link").symlink_to("/dev/stdout")
    if not (tmp_path / name).exists():
        pytest.skip("there is no /proc")
    with (tmp_path / "log").open(mode) as log:
        print("before", file=log, flush=True)
        run("brandes", GRAPH, name, cwd=tmp_path, stdout=log)
        print("after", file=log)
    assert (tmp_path / "log").read_text() == f"before\n{run('brandes', GRAPH, '-').stdout}after\n"


def test_a_mounted_file_is_written_in_place(tmp_path, monkeypatch):
    def busy(*_):
        raise OSError(errno.EBUSY, "Device or resource busy")

    (path := tmp_path / "out.txt").write_text("a longer, earlier result")
    monkeypatch.setattr(Path, "replace", busy)
    with whole_file(path) as file:
        file.write(b"new")
    assert path.read_text() == "new" and list(tmp_path.iterdir()) == [path]


def test_habits_from_other_programs_get_a_hint(tmp_path):
    assert "--threads 4" in run("brandes", 4, GRAPH, "out.txt", cwd=tmp_path, code=2).stderr
    (tmp_path / "g.txt").write_text("1 2 5\n")
    assert "without --weighted" in run("brandes", tmp_path / "g.txt", "-", "--weight-column", 3).stderr


def test_a_control_character_in_a_label_leaves_an_svg_well_formed(tmp_path):
    (tmp_path / "g.csv").write_text("from,to\na\x01b,c\x1b\nc\x1b,d\n")
    run("brandes", "g.csv", "-", "--plot", "p.svg", cwd=tmp_path)
    assert ElementTree.parse(tmp_path / "p.svg").getroot().tag.endswith("svg")


def test_a_killed_jobs_draft_is_removed_and_a_live_one_is_not(tmp_path):
    script = (
        "import os; from mpigraph.core.host.files import whole_file\nwith whole_file('out.txt'): os._exit(9)"
    )
    for write in (lambda: run("brandes", GRAPH, path), lambda: mpigraph.write(mpigraph.read(GRAPH), path)):
        with whole_file(path := tmp_path / "out.txt") as live:
            live.write(b"the last to finish")
            assert finish(start(["-c", script], cwd=tmp_path)).returncode == 9
            assert len(list(tmp_path.glob(".*.part"))) == 2
            write()
            assert len(list(tmp_path.glob(".*.part"))) == 1
        assert path.read_text() == "the last to finish" and list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's devices")
@pytest.mark.parametrize("output", ["/dev/full", "/dev/fd/77", "/dev/stdin", "socket", "- closed", "- read"])
def test_a_stream_that_cannot_be_written_is_refused_before_any_work(tmp_path, monkeypatch, output):
    monkeypatch.chdir(tmp_path)
    Path("kept").write_text("kept")
    with socket.socket(socket.AF_UNIX) as listener, Path("kept").open() as read_only:
        listener.bind("socket")
        options = {"- closed": {"preexec_fn": lambda: os.close(1)}, "- read": {"stdout": read_only}}
        done = run("brandes", GRAPH, output.split()[0], code=2, stdin=read_only, **options.get(output, {}))
    assert "cannot write" in done.stderr and "vertices" not in done.stderr


def test_a_matrix_beyond_the_limit_of_a_files_size_is_refused_at_once(tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    assert "ulimit -f" in run("distances", GRAPH, tmp_path / "d.npy", code=2, preexec_fn=limit).stderr


@pytest.mark.parametrize("seed", range(20))
def test_the_top_scores_rank_as_printed_and_only_they_are_printed(monkeypatch, seed):
    random = np.random.default_rng(seed)
    scores = random.integers(0, 300, 2000) * 10.0 ** random.integers(-9, 15)
    scores *= 1 + random.choice([0, 1e-15, 3e-12], 2000)
    scores[: seed % 3] = np.inf
    literal = sorted(range(2000), key=lambda it: -float(next(score_output.number_cells(scores[it : it + 1]))))
    for count in (1, 10, 1999, 2000, 5000):
        assert score_output.best_first(scores, count).tolist() == literal[:count]
    printed = []
    monkeypatch.setattr(
        score_output, "number_cells", lambda values: printed.extend(values) or map(str, values)
    )
    score_output.best_first(scores, 10)
    assert len(printed) < 30


@pytest.mark.parametrize(("output", "is_kept"), [("sub-10.txt", True), ("out-9.txt", False)])
def test_a_second_subject_in_the_place_of_out_is_kept(tmp_path, output, is_kept):
    for name in ("sub-9.txt", output):
        (tmp_path / name).write_text("1 2\n2 3\n")
    said = run("brandes", "sub-9.txt", output, "--quiet", cwd=tmp_path).stderr
    kept = [it.read_text() for it in tmp_path.glob("*.before")]
    assert kept == ["1 2\n2 3\n"] * is_kept and ("two graphs" in said) == is_kept
    assert (tmp_path / output).read_text() == "1 0\n2 1\n"


def test_an_output_is_kept_once_and_only_by_a_job_that_starts(tmp_path):
    for name in ("1.txt", "2.txt"):
        (tmp_path / name).write_text("1 2\n2 3\n")
    run("brandes", "1.txt", "2.txt", "--plot", "no.bmp", cwd=tmp_path, code=2)
    assert not list(tmp_path.glob("*.before*"))
    (tmp_path / "2.txt.before").symlink_to("2.txt")
    for _ in range(3):
        run("brandes", "1.txt", "2.txt", cwd=tmp_path)
    kept = [it.read_text() for it in sorted(tmp_path.glob("*.before?"))]
    assert kept == ["1 2\n2 3\n", "1 0\n2 1\n"]
