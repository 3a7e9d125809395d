"""Where results go, and what the names of their files promise."""

import bz2
import errno
import gzip
import json
import lzma
from pathlib import Path
from xml.etree import ElementTree

import pytest

from mpigraph.core.files import whole_file
from scripts.launch import ROOT, run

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
