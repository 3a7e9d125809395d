"""Files that people published or saved, and the shared cases with known answers."""

import json
import re
import shlex

import pytest

import mpigraph
from mpigraph import InputError
from mpigraph.formats import load
from mpigraph.formats.options import ReadOptions, WeightUse
from scripts.launch import run


def listed(page):
    rows = [[cell.strip() for cell in line.split("|")] for line in page.read_text().splitlines()]
    rows = [row for row in rows if len(row) > 7 and row[4].replace(",", "").isdigit()]
    return {row[1]: (*(int(cell.replace(",", "")) for cell in row[4:6]), row[6]) for row in rows}


@pytest.mark.filterwarnings("error", "ignore:.*CIJall")
def test_tables_have_their_listed_sizes(data):
    files = listed(data / "tables/README.md")
    assert len(files) >= 13
    for name, (vertices, edges, direction) in files.items():
        path, options = data / "tables" / name, {"directed": direction == "directed"}
        if cause := {"eies.dl": "UCINET", "cytoscape-edge-table.csv": "'name' holds both ends"}.get(name):
            with pytest.raises(InputError, match=cause):
                mpigraph.read(path)
            continue
        if name == "routes.dat":  # codes and numbers both name the airports
            with pytest.raises(InputError, match=r"`2B \| 410 .*pass --columns 3 5 "):
                mpigraph.read(path)
            options["columns"] = (3, 5)
        graph = mpigraph.read(path, **options)
        assert (graph.num_vertices, graph.num_edges) == (vertices, edges), name


def test_weighted_networks_have_their_listed_sizes(data):
    files = listed(data / "weighted/README.md")
    assert len(files) == 9
    for name, (vertices, entries, direction) in files.items():
        loaded = load(data / "weighted" / name, ReadOptions(directed=direction == "yes"), WeightUse.ANY)
        dropped = re.search(r"dropped ([\d,]+) loops? and ([\d,]+)", loaded.summary)
        lost = sum(int(count.replace(",", "")) for count in dropped.groups()) if dropped else 0
        assert (loaded.graph.num_vertices, loaded.graph.num_edges + lost) == (vertices, entries), name
        assert loaded.graph.weighted == (name != "4elt.graph"), name


def test_the_lengths_of_real_files_are_the_right_column(data):
    for name, edge, length in [
        ("weighted/ChicagoRegional_net.tntp", [1, 10293], 0.45),
        ("weighted/cal.cedge", [0, 6], 0.005952),
        ("weighted/funcMatrix_ctx_schaefer_400.csv", [0, 2], 0.38368),
        ("tables/worm-matrix.csv", ["ADA", "ADF"], 8),
    ]:
        graph = mpigraph.read(data / name)
        assert graph.to_scipy()[tuple(map(graph.index, edge))] == length, name
    assert mpigraph.read(data / "tables/osmnx.graphml").weights.max() > 100


@pytest.mark.parametrize("name", ["reading", "doubts"])
def test_shared_reading_cases(data, tmp_path, name):
    cases = json.loads((data.parent / f"cases/{name}.json").read_text(encoding="utf-8"))
    assert len(cases) > 10
    for number, case in enumerate(cases):
        (tmp_path / case["file"]).write_bytes(case["input"].encode())
        output = tmp_path / f"out{number}.txt"
        done = run(case["command"], case["file"], output, *case["flags"], code=None, cwd=tmp_path)
        if done.returncode or "expect" not in case:
            words = case.get("refuse") or case.get("or_refuse")
            assert words and done.returncode == 2 and not output.exists(), (case["name"], done.stderr)
            assert all(word in done.stderr for word in words), (case["name"], done.stderr)
        else:
            found = {
                label: float(value) for label, value in map(shlex.split, output.read_text().splitlines())
            }
            assert found == pytest.approx(case["expect"], rel=1e-9), case["name"]
