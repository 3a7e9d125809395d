"""The manual: its examples run, its links lead somewhere, and it leaves out no name or flag."""

import doctest
import os
import re
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import geopandas
import numpy as np
import pytest
import shapely

import mpigraph
from mpigraph.__main__ import COMMANDS
from scripts.bench.overview import draw, ratios
from scripts.launch import ROOT, SETTINGS, finish, run, start
from tests.release.surface import parser_of

PACKAGE = ROOT / "mpigraph"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
ENV = {**os.environ, **SETTINGS, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}


@pytest.mark.parametrize("name", mpigraph.__all__)
def test_docstring_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    public, runner = getattr(mpigraph, name), doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    for test in doctest.DocTestFinder().find(public, name, module=False, globs={"mpigraph": mpigraph}):
        runner.run(test)
    assert public.__doc__ and runner.failures == 0
    assert runner.tries
    methods = [getattr(public, it) for it in vars(public) if not it.startswith("_")]
    assert [it for it in methods if callable(it) and ">>>" not in it.__doc__] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example_and_the_manual_has_its_flags(command):
    text = finish(start(["-m", "mpigraph", command, "--help"])).stdout
    assert "example:" in text
    manual = "".join(
        (ROOT / "docs" / f"{page}.md").read_text() for page in (command, "commands", "checkpoints")
    )
    assert [flag for flag in re.findall(r"^  (--[\w-]+)", text, re.MULTILINE) if flag not in manual] == []
    assert "--help" in run(command, "--no-such-flag", code=2).stderr


def blocks_of(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.mark.parametrize(
    "page",
    [it for it in PAGES if blocks_of(it, "(?:console|python)") and it.name != "tutorial.md"],
    ids=lambda page: page.stem,
)
def test_a_page_runs_from_top_to_bottom(page, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    (tmp_path / "in.txt").write_text("0 1\n1 2\n")
    session = "".join(blocks_of(page, "console")).splitlines()
    typed = "\n".join(line[2:] for line in session if line.startswith("$ "))
    shown = subprocess.check_output(["sh", "-ec", typed], cwd=tmp_path, env=ENV, text=True, timeout=120)
    assert shown.splitlines() == [line for line in session if not line.startswith("$ ")]
    code = "".join(blocks_of(page, "python"))
    done = finish(start(["-c", code], ranks=2 * ("MPI" in code), cwd=tmp_path))
    assert done.returncode == 0, done.stderr


def test_the_reference_has_every_public_name():
    pages = "".join(page.read_text() for page in (ROOT / "docs/reference").glob("*.md"))
    assert sorted(re.findall(r"^::: mpigraph\.(\w+)", pages, re.MULTILINE)) == mpigraph.__all__


def test_the_site_lists_every_page():
    listed = re.findall(r"[\w/-]+\.md", (ROOT / "mkdocs.yml").read_text())
    assert sorted(ROOT / "docs" / name for name in listed) == PAGES[1:]


def test_the_tutorial_runs_and_finds_the_bridges(tmp_path):
    page = ROOT / "docs/tutorial.md"
    checks = """
assert repr(graph) in open("page").read()
assert streets.name[streets.through.argmax()] == "Bridge 8"
assert streets.name[streets.commuters.argmax()] == "Bridge 16"
assert np.isclose(streets[streets.name.str.startswith("Bridge")].commuters.sum(), homes.people.sum())
"""
    (tmp_path / "page").write_text(page.read_text())
    done = finish(start(["-c", "".join(blocks_of(page, "python")) + checks], cwd=tmp_path))
    assert done.returncode == 0, done.stderr
    (lines,) = blocks_of(page, "sh")
    subprocess.run(["sh", "-ec", lines], cwd=tmp_path, env=ENV, check=True, timeout=120)
    scored = geopandas.read_file(tmp_path / "scored.gpkg")
    for _, pieces in scored.groupby("name"):
        assert np.average(pieces.score, weights=pieces.length) == pytest.approx(
            pieces.through.iloc[0], rel=1e-11
        )
    access = geopandas.read_file(tmp_path / "access.gpkg")
    assert np.allclose(access.gravity, access.jobs_nearby, rtol=1e-9) and (tmp_path / "tutorial.png").exists()


def test_the_architecture_names_what_exists():
    named = re.findall(r"`(\w+/[\w/.]*)`", (ROOT / "docs/architecture.md").read_text())
    assert [name for name in named if name.startswith(("build/", "dist/"))] == []  # not in a fresh clone
    homes = (ROOT, PACKAGE, PACKAGE / "formats")
    assert len(named) > 15 and [name for name in named if not any((it / name).exists() for it in homes)] == []


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text())]
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
    for page in PAGES:
        for name, anchor in re.findall(r"\]\(([^)#:]*)#([^)]+)\)", page.read_text()):
            headings = re.findall(r"^#+ (.*)", (page.parent / (name or page.name)).read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", it).lower().replace(" ", "-") for it in headings], (
                page.name
            )


def command_lines():
    """Those that name a reader's own files. One with a hostfile is tried by scripts/hosts.py."""
    texts = [page.read_text() for page in PAGES if page.name != "tutorial.md"]
    texts += [parser_of(command).format_help() for command in COMMANDS]
    pattern = rf"^ *((?:mpiexec -n \d+ python -m mpigraph\.|mpigraph )(?:{'|'.join(COMMANDS)}) [^`\n]*)$"
    lines = {line for text in texts for line in re.findall(pattern, text, re.MULTILINE)}
    return sorted({re.sub(r"-n \d+", "-n 2", line) for line in lines})


@pytest.mark.parametrize("line", command_lines())
def test_a_command_line_runs(line, tmp_path):
    numbered = mpigraph.Graph.from_edges([(1, 2, 5), (2, 3, 1), (3, 4, 2), (4, 1, 7), (4, 5, 1)])
    names = "in.txt in.csv.gz edges friends.csv friends.txt matrix.mtx roads.gr snap.txt streets.csv"
    for name in [*names.split(), "p2p-Gnutella30.txt.gz"]:
        mpigraph.write(numbered, tmp_path / name)
    texts = {
        "roads.csv": "from,to,length\nOslo,Voss,360\nVoss,Bergen,103\n",
        "homes.txt": "Oslo\n",
        "shops.txt": "Bergen\n",
        "homes.csv": "vertex,weight\n1,30\n",
        "jobs.csv": "vertex,weight\n5,12\n",
        "matrix.csv": "1,-9\n2,3\n",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    if "streets.gpkg" in line:
        corners = [(0, 0), (100, 0), (100, 100)]
        layers = {"streets": shapely.linestrings([corners[:2], corners[1:]])}
        layers |= dict.fromkeys(["homes", "schools", "offices"], shapely.points(corners[::2]))
        for name, shapes in layers.items():
            layer = geopandas.GeoDataFrame({"jobs": [3, 4]}, geometry=shapes, crs=32633)
            layer.to_file(tmp_path / f"{name}.gpkg")
    subprocess.run(["sh", "-ec", line], cwd=tmp_path, env=ENV, check=True, timeout=120)


@pytest.mark.parametrize(
    ("page", "name", "text"),
    [
        ("formats", "trade.csv", "year,exporter,importer,value\n"
         "2020,Chile,Peru,3\n2020,Peru,Japan,4\n2020,Japan,Chile,1\n2020,Chile,Spain,9\n"),
        ("tables", "routes.dat", "".join(
            f"2B,410,{tail},{2965 + 25 * i},{head},{2990 + 25 * i},,0,CR2\n"
            for i, (tail, head) in enumerate(pairwise("AER KZN DME LED OVB UFA GYD NBC SVX TGK AER".split()))
        )),
    ],
    ids=["formats", "tables"],
)  # fmt: skip
def test_the_messages_that_a_page_shows(page, name, text, tmp_path):
    (tmp_path / name).write_text(text)
    (session,) = blocks_of(ROOT / "docs" / f"{page}.md", "text")
    typed, shown = session.removeprefix("$ ").split("\n$ ")[0].split("\n", 1)
    done = subprocess.run(
        ["sh", "-c", typed], cwd=tmp_path, env=ENV, capture_output=True, text=True, timeout=120
    )
    assert " ".join(shown.split()) in " ".join(done.stderr.split())


def test_the_chart_reads_the_recorded_pages(tmp_path):
    page = "\n## Rounds\n| job | times faster |\n| - | - |\n| a | 1,200 (900–1,300) |\n| b | 0.5 |"
    assert ratios(page, "Rounds") == [1200, 0.5]
    for recorded in (ROOT / "docs/benchmarks").glob("*.md"):
        (tmp_path / recorded.name).symlink_to(recorded)
    draw(tmp_path)
    assert (tmp_path / "overview.png").read_bytes().startswith(b"\x89PNG")


def test_the_readme_repeats_the_recorded_figures():
    readme = (ROOT / "README.md").read_text()
    social, roads, projection = (
        (ROOT / f"docs/benchmarks/{name}.md").read_text() for name in ("brandes", "roads", "projection")
    )
    on_social, on_roads = ratios(social, "Against igraph"), ratios(roads, "Against igraph")[:5]
    assert f"{min(on_social):.0f} to {max(on_social):.0f} times faster than igraph on social" in readme
    assert f"{min(on_roads):.0f} to {max(on_roads):.0f} times on real roads" in readme

    def cell_of_last_row(page, column):
        return float(page.splitlines()[-1].split("|")[column].replace(",", ""))

    assert f"about {cell_of_last_row(roads, 3):.0f} seconds on two" in readme
    against_igraph = (ROOT / "docs/benchmarks/regions.md").read_text().split("\n\n## Time")[0]
    assert f"about {cell_of_last_row(against_igraph, 3):.0f} seconds of one core" in readme
    assert f"about {cell_of_last_row(projection, 2) / 3600:.0f} hours" in readme
