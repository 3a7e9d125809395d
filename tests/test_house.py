"""The layout, the public surface and the manual."""

import ast
import doctest
import os
import re
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import geopandas
import numpy as np
import pytest

import mpigraph
from mpigraph.__main__ import COMMANDS
from scripts.launch import ROOT, SETTINGS, finish, run, start

PACKAGE = ROOT / "mpigraph"
# A package imports only from lower floors.
FLOORS = [
    {"_location", "errors"},
    {"core"},
    {"columns"},
    {"interchange"},
    {"graph"},
    {"formats", "parallel", "hierarchy"},
    {"engine"},
    {"cli"},
]
# Capabilities that are built on others.
BUILT_ON = {
    "communities": {"brandes"},
    "maxsum": {"paths"},
    "nxbackend": {"brandes", "closeness", "communities", "distances", "info", "sssp", "ordering"},
}
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def imports_of(path):
    if path.suffix == ".pxd":
        yield from re.findall(r"^from (\S+) cimport", path.read_text(), re.MULTILINE)
        return
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            module = node.module.removeprefix("cython.cimports.")
            yield from (f"{module}.{alias.name}" for alias in node.names if alias.name != "__version__")


def floor_of(package):
    return next((number for number, floor in enumerate(FLOORS) if package in floor), len(FLOORS))


def test_no_modules_import_each_other():
    def module_of(path):
        return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")

    paths = [*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.pxd")]
    needs = {module_of(path): set() for path in paths}
    for path in paths:
        for name in imports_of(path):
            needs[module_of(path)].add(name if name in needs else name.rpartition(".")[0])
    TopologicalSorter({module: others - {module, "mpigraph"} for module, others in needs.items()}).prepare()


def test_imports_point_down_only():
    wrong = []
    for path in [*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.pxd")]:
        home = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for name in imports_of(path) if home not in ("__init__", "__main__") else []:
            library, other, *_ = [*name.split("."), ""]
            if library == "mpi4py" and home != "parallel":
                wrong.append((path, name))
            if library == "mpigraph" and other != home and other not in BUILT_ON.get(home, ()):
                if floor_of(other) >= floor_of(home):
                    wrong.append((path, name))
    assert wrong == []


def test_no_module_needs_cython_to_run():
    script = """
import importlib, pathlib, sys
sys.modules["cython"] = None
for path in pathlib.Path("mpigraph").rglob("*.py"):
    name = ".".join(path.with_suffix("").parts).removesuffix(".__init__")
    importlib.import_module(name + "_portable" * ("lanes import" in path.read_text(encoding="utf-8")))
"""
    done = finish(start(["-c", script], cwd=ROOT))
    assert done.returncode == 0, done.stderr


def test_only_graph_py_reaches_into_a_graph():
    private = [name for name in [*vars(mpigraph.Graph), "_arrays"] if re.fullmatch(r"_[a-z]\w*", name)]
    reach = re.compile(rf"(?<!self)\.({'|'.join(private)})\b")
    assert [path.name for path in PACKAGE.rglob("*.py") if reach.search(path.read_text())] == ["graph.py"]


def test_no_folder_is_crowded():
    folders = Counter(path.parent for path in PACKAGE.rglob("*.py") if not path.name.startswith("__"))
    assert [folder for folder, modules in folders.items() if modules > 15] == []


def test_a_c_function_that_may_raise_says_so():
    """setup.py makes C functions silent by default, so one that runs Python's code would lose its errors."""
    silent = []
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            marks = " ".join(map(ast.unparse, getattr(node, "decorator_list", [])))
            if re.search("cfunc|ccall", marks) and "check=True" not in marks:
                if re.search(r"\braise\b|\bnp\.|PyErr_", ast.unparse(node)):
                    silent.append(node.name)
    assert silent == []


@pytest.mark.parametrize("name", mpigraph.__all__)
def test_docstring_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    public, runner = getattr(mpigraph, name), doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    for test in doctest.DocTestFinder().find(public, name, module=False, globs={"mpigraph": mpigraph}):
        runner.run(test)
    assert public.__doc__ and runner.failures == 0
    assert runner.tries or isinstance(public, type)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example_and_the_manual_has_its_flags(command):
    text = finish(start(["-m", "mpigraph", command, "--help"])).stdout
    assert "example:" in text
    manual = "".join(
        (ROOT / "docs" / f"{page}.md").read_text() for page in (command, "commands", "checkpoints")
    )
    assert [flag for flag in re.findall(r"^  (--[\w-]+)", text, re.MULTILINE) if flag not in manual] == []
    assert "--help" in run(command, "--no-such-flag", code=2).stderr


def test_the_examples_of_the_readme_and_the_library_pages(tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    env = {**os.environ, **SETTINGS, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    (session,) = re.findall(r"```console\n(.*?)```", PAGES[0].read_text(), re.DOTALL)
    typed = [line[2:] for line in session.splitlines() if line.startswith("$ ")]
    shown = subprocess.check_output(
        ["sh", "-ec", "\n".join(typed)], cwd=tmp_path, env=env, text=True, timeout=120
    )
    assert shown.splitlines() == [line for line in session.splitlines() if not line.startswith("$ ")]
    for page in (PAGES[0], ROOT / "docs/library.md"):
        for code in re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL):
            done = finish(start(["-c", code], ranks=2 * ("MPI" in code), cwd=tmp_path))
            assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("name", ["communities", "distances", "recipes", "streets"])
def test_a_page_runs_from_top_to_bottom(name, tmp_path):
    env = {**os.environ, **SETTINGS, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    page = (ROOT / "docs" / f"{name}.md").read_text()
    session = "".join(re.findall(r"```console\n(.*?)```", page, re.DOTALL)).splitlines()
    typed = "\n".join(line[2:] for line in session if line.startswith("$ "))
    shown = subprocess.check_output(["sh", "-ec", typed], cwd=tmp_path, env=env, text=True, timeout=120)
    assert shown.splitlines() == [line for line in session if not line.startswith("$ ")]
    done = finish(start(["-c", "".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))], cwd=tmp_path))
    assert done.returncode == 0, done.stderr


def test_the_tutorial_runs_and_finds_the_bridges(tmp_path):
    page = (ROOT / "docs/tutorial.md").read_text()
    checks = """
assert repr(graph) in open("page").read()
assert blocks[streets.through.argmax()] == ((14, 8), (15, 8))
assert blocks[streets.commutes.argmax()][0][1] >= 15
"""
    (tmp_path / "page").write_text(page)
    done = finish(
        start(["-c", "".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)) + checks], cwd=tmp_path)
    )
    assert done.returncode == 0, done.stderr
    env = {**os.environ, **SETTINGS, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    (lines,) = re.findall(r"```sh\n(.*?)```", page, re.DOTALL)
    subprocess.run(["sh", "-ec", lines], cwd=tmp_path, env=env, check=True, timeout=120)
    scored = geopandas.read_file(tmp_path / "scored.gpkg")
    assert (
        np.allclose(scored.score, scored.through, rtol=1e-11, atol=0) and (tmp_path / "tutorial.png").exists()
    )


def test_the_architecture_names_what_exists():
    named = re.findall(r"`(\w+/[\w/.]*)`", (ROOT / "docs/architecture.md").read_text())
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


def test_a_failure_on_one_rank_ends_a_test_run(tmp_path):
    (tmp_path / "conftest.py").write_text((ROOT / "tests/conftest.py").read_text())
    (tmp_path / "test_one.py").write_text(
        "import pytest\n@pytest.mark.mpi\ndef test(comm):\n    assert comm.rank != 1\n    comm.Barrier()\n"
    )
    done = finish(start(["-m", "pytest", "-q"], ranks=3, cwd=tmp_path))
    assert done.returncode != 0 and "FAILED on rank 1" in done.stderr
