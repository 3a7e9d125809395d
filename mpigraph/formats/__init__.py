"""Files to graphs and back."""

import numpy as np

from mpigraph.core.files import FilePath
from mpigraph.formats.options import Loaded, ReadOptions, WeightUse
from mpigraph.graph import Graph


def load(path: FilePath, options: ReadOptions, weights: WeightUse) -> Loaded:
    """Read a graph, with an account of what was understood."""
    rows = np.loadtxt(path, comments=("#", "%"), ndmin=2)
    column = rows[:, 2] if rows.shape[1] > 2 and weights is not WeightUse.IGNORE else None
    directed = options.directed is not False
    graph = Graph.from_edges(
        rows[:, :2].astype(np.int64), column, directed=directed, duplicates=options.duplicates
    )
    return Loaded(graph, f"{path}: edge list, {graph.num_vertices:,} vertices, {graph.num_edges:,} edges")


def read(path: FilePath, *, directed: bool | None = None) -> Graph:
    """Read a graph from a file."""
    return load(path, ReadOptions(directed=directed), WeightUse.KEEP).graph
