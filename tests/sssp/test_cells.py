"""Blocks that follow the graph, and jobs that are not spread at all."""

import json

import numpy as np
import pytest

import mpigraph
from mpigraph import Graph, InputError, NegativeCycleError, shortest_paths
from mpigraph.core.parts import cells
from mpigraph.formats import mpg
from mpigraph.graph import arrays_of
from mpigraph.parallel.team import team_of
from mpigraph.sssp.blocks import scatter_blocks
from scripts.launch import finish, run, start
from tests.graphs import grid, random_graph
from tests.support import STORED


def shuffled_grid(side, weights=None, directed=False):
    random, edges = np.random.default_rng(side), grid(side, side).edges
    edges = random.permutation(side * side)[np.r_[edges, edges[:, ::-1]] if directed else edges]
    return Graph.from_edges(edges, weights and random.choice(weights, len(edges)), directed=directed)


@pytest.fixture
def small_cells(monkeypatch):
    monkeypatch.setattr(cells, "CELL", 512)
    monkeypatch.setattr(mpg, "_FEWEST_FOR_CELLS", 0)


def test_only_a_deep_graph_with_scattered_labels_wants_cells():
    graphs = shuffled_grid(100), grid(300, 300), random_graph(10_000, 30_000, False), Graph.from_edges([])
    assert [cells.wants_cells(arrays_of(it).csr) for it in graphs] == [True, False, False, False]


@pytest.mark.mpi
def test_few_arcs_leave_a_block(comm, small_cells):
    with team_of(comm) as team:
        block = scatter_blocks(team, arrays_of(shuffled_grid(100)).csr)
    assert np.mean((block.rows.heads < block.first) | (block.rows.heads >= block.last)) < 0.1


@pytest.mark.mpi
@pytest.mark.parametrize("method", ["delta", "dijkstra", "bellman-ford"])
@pytest.mark.parametrize("weights", [None, [1, 2], [0, 1, 2], [1 / 3, 1 / 7]], ids=str)
@pytest.mark.parametrize("target", [None, 77])
def test_distances_and_parents_do_not_show_the_cells(comm, method, weights, target, small_cells):
    graph = shuffled_grid(60, weights, directed=target is None)
    assert cells.wants_cells(arrays_of(graph).csr)
    shared = shortest_paths(graph, 5, target=target, method=method, verify=True, comm=comm)
    alone = shortest_paths(graph, 5, target=target)
    assert np.array_equal(shared.distances, alone.distances, equal_nan=True)
    assert np.array_equal(shared.parents, alone.parents) and shared.source == 5


@pytest.mark.mpi
@pytest.mark.parametrize("method", ["auto", "bellman-ford"])
def test_a_negative_cycle_keeps_its_labels(comm, method, small_cells):
    graph = shuffled_grid(60, [5])
    weights = np.where(np.arange(graph.num_edges) == 900, -1, graph.weights)
    with pytest.raises(NegativeCycleError) as found:
        shortest_paths(Graph.from_edges(graph.edges, weights, directed=False), 0, method=method, comm=comm)
    assert found.value.cycle == graph.edges[900].tolist()


def report_of(tmp_path, path, *flags, ranks, before=""):
    script = f"from mpigraph.sssp import __main__, blocks, loading; {before}__main__.main()"
    done = finish(
        start(["-c", script, path, "-", "--parents", "--report", tmp_path / "r.json", *flags], ranks)
    )
    assert done.stdout == run("sssp", path, "-", "--parents").stdout
    return json.loads((tmp_path / "r.json").read_text())["result"], done.stderr


def test_a_small_job_stays_on_rank_0_unless_that_has_no_room(tmp_path):
    mpigraph.write(grid(40, 40), path := tmp_path / "in.mpg")
    result, said = report_of(tmp_path, path, ranks=3)
    assert (result["rounds"], result["graph_bytes"][1:]) == (0, [0, 0]) and "3 would be slower" in said
    result, _ = report_of(
        tmp_path, path, ranks=3, before="loading.usable_memory, loading._SURELY_FITS = lambda: 9000, 0; "
    )
    assert min(result["graph_bytes"]) > 0


def test_ranks_read_their_cells_from_a_file(tmp_path, small_cells):
    graph, large = shuffled_grid(100, [1, 2, 3]), "blocks._WORK_WORTH_SPREADING = 0; "
    mpigraph.write(graph, tmp_path / "cells.mpg")
    result, said = report_of(tmp_path, tmp_path / "cells.mpg", ranks=3, before=large)
    assert "own block" in said and max(result["graph_bytes"]) < 0.4 * sum(result["graph_bytes"])
    with pytest.MonkeyPatch.context() as earlier_release:
        earlier_release.setattr(mpg, "wants_cells", lambda _: False)
        mpigraph.write(graph, tmp_path / "plain.mpg")
    scattered, _ = report_of(tmp_path, tmp_path / "plain.mpg", "--method", "delta", ranks=3)
    assert 3 * result["bytes_sent"] < scattered["bytes_sent"]
    alone, said = report_of(tmp_path, tmp_path / "plain.mpg", ranks=3, before=large)
    assert alone["rounds"] == 0 and "mpigraph convert" in said


def test_a_version_2_file_opens_whole_and_in_cells(tmp_path):
    stored, graph = mpigraph.read(path := STORED / "version-2.mpg"), shuffled_grid(6, [0.5, 2])
    assert (stored.edges.tolist(), stored.weights.tolist()) == (graph.edges.tolist(), graph.weights.tolist())
    assert mpg.MpgFile(path).has_cells
    assert "own block" in report_of(tmp_path, path, "--method", "delta", ranks=2)[1]


def test_numbers_that_are_no_order_are_refused(tmp_path, small_cells, monkeypatch):
    rows, (number, vertex) = cells.in_cells(arrays_of(graph := shuffled_grid(60)).csr)
    monkeypatch.setattr(mpg, "in_cells", lambda _: (rows, cells.Numbering(number, np.roll(vertex, 1))))
    mpigraph.write(graph, tmp_path / "in.mpg")
    with pytest.raises(InputError, match="no order"):
        mpg.MpgFile(tmp_path / "in.mpg").numbering()
