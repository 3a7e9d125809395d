"""Files that people published or saved, and the shared cases with known answers."""

import json
import re

import pandas as pd
import pytest

import mpigraph
from mpigraph import InputError
from mpigraph.formats import load
from mpigraph.formats.options import ReadOptions, WeightUse
from tests.support import check_case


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
        if name == "class182_networkdata.csv":
            options |= {"weight_column": "friend_tie", "above": 0}
        if name == "grid_oceania_links.csv":
            options |= {"separator": "#", "columns": ("v_id_1", "v_id_2")}
        graph = mpigraph.read(path, **options)
        assert (graph.num_vertices, graph.num_edges) == (vertices, edges), name


def test_weighted_networks_have_their_listed_sizes(data):
    files = listed(data / "weighted/README.md")
    assert len(files) >= 9
    for name, (vertices, entries, direction) in files.items():
        loaded = load(data / "weighted" / name, ReadOptions(directed=direction == "yes"), WeightUse.ANY)
        dropped = re.search(r"dropped ([\d,]+) loops? and ([\d,]+)", loaded.summary)
        lost = sum(int(count.replace(",", "")) for count in dropped.groups()) if dropped else 0
        assert (loaded.graph.num_vertices, loaded.graph.num_edges + lost) == (vertices, entries), name
        assert loaded.graph.weighted == (name != "4elt.graph"), name


@pytest.mark.filterwarnings(
    "ignore:.*leads to a later label", "ignore:.*only numbers the rows", "ignore:.*the matrix is symmetric"
)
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


def test_real_files_say_when_they_seem_undirected(data):
    for name in ("snap/facebook_combined.txt.gz", "tables/string_short.tsv"):
        with pytest.warns(UserWarning, match="later label.*--undirected.*directed=False"):
            mpigraph.read(data / name)
    graph = mpigraph.read(data / "tables/string_short.tsv", directed=False)
    assert graph.labels[mpigraph.betweenness(graph).argmax()] == "TP53"


@pytest.mark.filterwarnings("error")
def test_real_directed_files_stay_quiet(data):
    names = ["snap/wiki-Vote.txt", "snap/p2p-Gnutella30.txt.gz", "snap/soc-sign-bitcoinotc.csv.gz"]
    names += ["betweenness/p2p-Gnutella08.txt", "tables/lev-edges.xlsx", "tables/gmns-link.csv"]
    assert all(mpigraph.read(data / name).directed for name in names)


def test_londons_commuters(data):
    graph = mpigraph.read(data / "streets/london.graph")
    path = data / "streets/london_OD_matrix.csv"
    matrix = pd.read_csv(path, index_col=0).fillna(0)
    assert matrix.loc["All", "All"] == 1_542_391
    cells = matrix.drop(index="All", columns="All")
    hops = mpigraph.distance_matrix(graph, sources=list(cells.index), targets=list(cells.columns))
    for trips in (path, matrix):
        flows = mpigraph.edge_betweenness(graph, trips=trips)
        assert flows.sum() == pytest.approx((cells.to_numpy() * hops).sum(), rel=1e-12)


@pytest.mark.parametrize("name", ["reading", "doubts", "sides"])
def test_shared_reading_cases(data, tmp_path, name):
    cases = json.loads((data.parent / f"cases/{name}.json").read_text(encoding="utf-8"))
    assert len(cases) > 10
    for number, case in enumerate(cases):
        check_case(case, tmp_path / str(number))
