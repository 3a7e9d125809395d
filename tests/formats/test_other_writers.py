"""What other libraries write with their default settings reads back as the same graph, or is refused."""

import json
import os
import warnings

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

import mpigraph
from mpigraph import Graph, InputError

SEEDS = int(os.environ.get("MPIGRAPH_SEEDS", 40))
LABELS = {
    "from 0": lambda n, random: list(range(n)),
    "from 1": lambda n, random: list(range(1, n + 1)),
    "sparse": lambda n, random: random.choice(10**6, n, replace=False).tolist(),
    "words": lambda n, random: [f"{'kmrz'[i % 4]}{i}" for i in range(n)],
    "spaced": lambda n, random: [f"{['Port', 'Old', 'Elm'][i % 3]} {'ABCDEFGH'[i % 8]}{i}" for i in range(n)],
    "some spaced": lambda n, random: [f"New Y{i}" if i % 3 == 0 else f"Z{i}" for i in range(n)],
    "tags": lambda n, random: [f"#t{i}" if i % 2 else f"u{i}" for i in range(n)],
}
WEIGHTS = [
    None,
    lambda m, random: random.integers(1, 6, m).tolist(),
    lambda m, random: random.integers(1, 100, m).tolist(),
    lambda m, random: (random.random(m) * 10.0 ** random.integers(-7, 3)).tolist(),
]


def random_network(seed):
    random = np.random.default_rng(seed)
    n = int(random.choice([3, 4, 5, 6, 9, 14, 30, 120]))
    shape = random.integers(6)
    if shape == 0:
        pairs = [(i, i + 1) for i in range(n - 1)]
    elif shape == 1:
        pairs = [(0, i) for i in range(1, n)]
    elif shape == 2:
        pairs = [(i, int(random.integers(i))) for i in range(1, n)]
    else:
        pairs = [(0, 1), (1, 2), *random.integers(0, n, (int(n * random.choice([1, 2, 4])), 2)).tolist()]
    network = nx.DiGraph() if random.integers(2) else nx.Graph()
    labels = list(LABELS.values())[random.integers(len(LABELS))](n, random)
    network.add_edges_from((labels[u], labels[v]) for u, v in pairs if u != v)
    if draw := WEIGHTS[random.integers(len(WEIGHTS))]:
        nx.set_edge_attributes(
            network, dict(zip(network.edges, draw(network.size(), random), strict=True)), "weight"
        )
    return network


def as_igraph(network):
    places = {node: place for place, node in enumerate(network)}
    peer = igraph.Graph(
        len(places), [(places[u], places[v]) for u, v in network.edges], network.is_directed()
    )
    peer.vs["name"] = list(map(str, network))
    if nx.is_weighted(network):
        peer.es["weight"] = [weight for *_, weight in network.edges(data="weight")]
    return peer


def numbered_rows(network):
    numbered = nx.convert_node_labels_to_integers(network)
    return np.array([(u, v, *data.values()) for u, v, data in numbered.edges(data=True)])


def by_igraph(kind):
    return lambda network, path: as_igraph(network).write(str(path), format=kind)


def dumped(make):
    return lambda network, path: path.write_text(json.dumps(make(network)))


def printed(make):
    return lambda network, path: path.write_text(make(network))


def edge_frame(network):
    return pd.DataFrame([(u, v, *data.values()) for u, v, data in network.edges(data=True)])


# The writer, its usual ending, and what the file keeps: labels (or else places), weights.
WRITERS = {
    "nx.edgelist": (nx.write_edgelist, ".edgelist", "lw"),
    "nx.weighted_edgelist": (nx.write_weighted_edgelist, ".edgelist", "lw"),
    "nx.adjlist": (nx.write_adjlist, ".adjlist", "l"),
    "nx.multiline_adjlist": (nx.write_multiline_adjlist, ".adjlist", "lw"),
    "nx.gml": (nx.write_gml, ".gml", "lw"),
    "nx.graphml": (nx.write_graphml, ".graphml", "lw"),
    "nx.gexf": (nx.write_gexf, ".gexf", "lw"),
    "nx.pajek": (nx.write_pajek, ".net", "lw"),
    "nx.graph6": (lambda network, path: nx.write_graph6(nx.Graph(network), path), ".g6", ""),
    "nx.network_text": (nx.write_network_text, ".txt", "l"),
    "nx.node_link": (dumped(nx.node_link_data), ".json", "lw"),
    "nx.adjacency_data": (dumped(nx.adjacency_data), ".json", "lw"),
    "nx.cytoscape": (dumped(nx.cytoscape_data), ".json", "lw"),
    "igraph.edgelist": (by_igraph("edgelist"), ".txt", ""),
    "igraph.ncol": (by_igraph("ncol"), ".ncol", "lw"),
    "igraph.lgl": (by_igraph("lgl"), ".lgl", "lw"),
    "igraph.pajek": (by_igraph("pajek"), ".net", "lw"),
    "igraph.gml": (by_igraph("gml"), ".gml", "w"),
    "igraph.graphml": (by_igraph("graphml"), ".graphml", "w"),
    "igraph.dot": (by_igraph("dot"), ".dot", "w"),
    "igraph.leda": (by_igraph("leda"), ".gw", "lw"),
    "igraph.adjacency": (by_igraph("adjacency"), ".txt", ""),
    "igraph.dimacs": (lambda network, path: as_igraph(network).write_dimacs(str(path), 0, 1), ".max", ""),
    "igraph.frame": (lambda network, path: as_igraph(network).get_edge_dataframe().to_csv(path), ".csv", "w"),
    "pandas.edges": (lambda network, path: nx.to_pandas_edgelist(network).to_csv(path), ".csv", "lw"),
    "pandas.nameless": (lambda network, path: edge_frame(network).to_csv(path), ".csv", "lw"),
    "pandas.adjacency": (lambda network, path: nx.to_pandas_adjacency(network).to_csv(path), ".csv", "lw"),
    "pandas.array": (
        lambda network, path: pd.DataFrame(nx.to_numpy_array(network)).to_csv(path),
        ".csv",
        "w",
    ),
    "pandas.json": (lambda network, path: nx.to_pandas_edgelist(network).to_json(path), ".json", "lw"),
    "pandas.html": (lambda network, path: nx.to_pandas_edgelist(network).to_html(path), ".html", "lw"),
    "pandas.string": (printed(lambda network: edge_frame(network).iloc[:, :2].to_string()), ".txt", "l"),
    "pandas.named_string": (
        printed(lambda network: nx.to_pandas_edgelist(network).iloc[:, :2].to_string()),
        ".txt",
        "l",
    ),
    "pandas.parquet": (
        lambda network, path: nx.to_pandas_edgelist(network).to_parquet(path),
        ".parquet",
        "lw",
    ),
    "pandas.adjacency_parquet": (
        lambda network, path: nx.to_pandas_adjacency(network).rename(columns=str).to_parquet(path),
        ".parquet",
        "lw",
    ),
    "numpy.edges": (lambda network, path: np.savetxt(path, numbered_rows(network)), ".txt", "w"),
    "numpy.matrix": (lambda network, path: np.savetxt(path, nx.to_numpy_array(network)), ".txt", "w"),
    "scipy.mtx": (
        lambda network, path: scipy.io.mmwrite(path.open("wb"), nx.to_scipy_sparse_array(network)),
        ".mtx",
        "w",
    ),
}
# These are no formats of ours, or cannot be told from others.
MAY_ALWAYS_BE_REFUSED = (
    "multiline graph6 network_text adjacency_data cytoscape lgl dot leda dimacs json html string"
)


def arcs(network, keeps, names):
    both = network.to_directed()
    return {
        (names[u], names[v]): weight if "w" in keeps else 1
        for u, v, weight in both.edges(data="weight", default=1)
    }


def is_same(graph, network, keeps):
    found = graph.to_networkx()
    if "l" in keeps:
        names = {node: str(node) for node in [*network, *found]}
        ours, theirs = arcs(found, keeps, names), arcs(network, keeps, names)
    else:
        ranked = sorted(found, key=lambda label: int(str(label).lstrip("n")))
        ours = arcs(found, keeps, {node: place for place, node in enumerate(ranked)})
        theirs = arcs(network, keeps, {node: place for place, node in enumerate(network)})
    return len(found) == len(network) and ours == pytest.approx(theirs, rel=1e-13)


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.filterwarnings("ignore:.*every edge starts at")
def test_the_same_graph_or_a_refusal(writer, tmp_path, caplog):
    (write, ending, keeps), wrong, refused, written = WRITERS[writer], [], 0, 0
    for seed in range(SEEDS):
        network, path = random_network(seed), tmp_path / f"{seed}{ending if seed % 2 else '.txt'}"
        try:
            with warnings.catch_warnings(action="ignore"):
                write(network, path)
        except igraph.InternalError:  # such as a name with a space in NCOL
            continue
        written += 1
        caplog.clear()
        try:
            if not is_same(mpigraph.read(path, directed=network.is_directed()), network, keeps):
                # `#a b` may as well be an edge that was commented out, so there a note must do.
                if "is read as a comment" not in caplog.text or b"#" not in path.read_bytes():
                    wrong.append((seed, path.read_bytes()[:160]))
        except InputError:
            refused += 1
    assert wrong == []
    if not any(writer.endswith(word) or f".{word}" in writer for word in MAY_ALWAYS_BE_REFUSED.split()):
        assert refused < 0.4 * written


@pytest.mark.parametrize(
    ("make", "keeps"),
    [
        (nx.to_pandas_edgelist, "lw"),
        (
            lambda network: nx.to_pandas_edgelist(network, "from", "to").rename(
                columns={"weight": "distance"}
            ),
            "lw",
        ),
        (lambda network: nx.to_pandas_edgelist(network, "p", "q").reset_index(), "lw"),
        (lambda network: nx.to_pandas_edgelist(network).set_index(["source", "target"]), "lw"),
        (edge_frame, "lw"),
        (nx.to_pandas_adjacency, "lw"),
        (lambda network: nx.to_pandas_adjacency(network).iloc[::-1].replace(0, np.nan), "lw"),
        (lambda network: nx.to_pandas_adjacency(network).reset_index(), "lw"),
        (lambda network: pd.DataFrame(nx.to_numpy_array(network)), "w"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*every edge starts at")
def test_data_frames_too(make, keeps):
    wrong, refused = [], 0
    for seed in range(SEEDS):
        network = random_network(seed)
        try:
            if not is_same(Graph.from_edges(make(network), directed=network.is_directed()), network, keeps):
                wrong.append((seed, make(network).head(5).to_csv()[:200]))
        except InputError:
            refused += 1
    assert wrong == [] and refused < 0.2 * SEEDS
