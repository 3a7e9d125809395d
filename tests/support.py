"""What the tests of several packages share."""

import shlex
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

from mpigraph.formats.options import ReadOptions
from mpigraph.formats.side_files import SideFiles
from mpigraph.graph import arrays_of
from scripts.launch import run

STORED = Path(__file__).parent / "data"


def edges_of(graph):
    """Each edge with its exact weight, or None."""
    weights, scale = arrays_of(graph).edge_list()[2], 10 ** arrays_of(graph).csr.decimals
    exact = cache(lambda weight: Fraction(weight) / scale)
    values = [None] * graph.num_edges if weights is None else map(exact, weights.tolist())
    return dict(zip(map(tuple, graph.edges.tolist()), values, strict=True))


def side_files(graph, tell=print, **options):
    return SideFiles(arrays_of(graph), ReadOptions(**options), tell)


def check_case(case, folder):
    """Runs one of the shared cases, whose README explains their keys."""
    folder.mkdir()
    for name, content in {case["file"]: case["input"], **case.get("files", {})}.items():
        (folder / name).write_bytes(content.encode())
    output, flags = folder / "out.txt", [*case["flags"], "--quiet"]
    done = run(case["command"], case["file"], output, *flags, code=None, cwd=folder)
    context = case["name"], done.stderr
    if done.returncode or "refuse" in case:
        words = case.get("refuse") or case.get("or_refuse")
        assert words and done.returncode == 2 and not output.exists(), context
    else:
        words, lines = case.get("warns", []), list(map(shlex.split, output.read_text().splitlines()))
        if "expect" in case:
            assert {label: float(value) for label, value in lines} == pytest.approx(
                case["expect"], rel=1e-9
            ), context
        if "values" in case:
            assert [float(line[-1]) for line in lines] == pytest.approx(
                list(map(float, case["values"])), rel=1e-9
            ), context
    assert all(word.lower() in done.stderr.lower() for word in words), context
