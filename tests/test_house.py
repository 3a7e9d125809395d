"""The layout of the package, and of its tests."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter

import mpigraph
from scripts.launch import ROOT, finish, start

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
    "nxbackend": {"brandes", "closeness", "communities", "distances", "info", "sssp", "ordering", "paths"},
}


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


def test_a_failure_on_one_rank_ends_a_test_run(tmp_path):
    (tmp_path / "conftest.py").write_text((ROOT / "tests/conftest.py").read_text())
    (tmp_path / "test_one.py").write_text(
        "import pytest\n@pytest.mark.mpi\ndef test(comm):\n    assert comm.rank != 1\n    comm.Barrier()\n"
    )
    done = finish(start(["-m", "pytest", "-q"], ranks=3, cwd=tmp_path))
    assert done.returncode != 0 and "FAILED on rank 1" in done.stderr
