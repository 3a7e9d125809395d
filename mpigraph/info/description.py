"""The facts about a graph, and how they are shown."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.options import LengthOptions
from mpigraph.core.parts.components import strong_components, weak_components
from mpigraph.core.weights import real_weights, weight_text
from mpigraph.errors import InputError
from mpigraph.formats.text.label_spelling import label_cells
from mpigraph.graph import Graph, arrays_of

SMALL = 30
_NAME_WIDTH = 19
_LARGEST_MATRIX = 1000


def facts_of(graph: Graph) -> dict[str, Any]:
    csr, size = arrays_of(graph).csr, graph.num_vertices
    facts: dict[str, Any] = {"directed": graph.directed, "root": graph.root}
    facts["density"] = len(csr.heads) / max(size * (size - 1), 1)
    degrees = arrays_of(graph).degrees("both", weighted=False)
    facts["isolated"] = int((degrees == 0).sum())
    if graph.directed:
        facts["out_degree"], facts["in_degree"] = _spread(csr.degrees()), _spread(degrees - csr.degrees())
        facts["weak_components"] = _parts(weak_components(csr))
        facts["strong_components"] = _parts(strong_components(csr))
    else:
        facts["degree"], facts["components"] = _spread(degrees), _parts(weak_components(csr))
    facts["weights"] = None if csr.weights is None else _spread(real_weights(csr.weights, csr.decimals))
    if csr.weights is not None and facts["weights"]:
        copies = 1 if graph.directed else 2
        facts["weights"]["negative"] = int((csr.weights < 0).sum()) // copies
        facts["weights"]["zero"] = int((csr.weights == 0).sum()) // copies
        facts["weights"]["exact"] = csr.weights.dtype.kind == "i"
    return facts


def fact_lines(graph: Graph, facts: dict[str, Any]) -> list[str]:
    shown = {"vertices": str(graph.num_vertices), "edges": str(graph.num_edges)}
    shown["direction"] = "directed" if graph.directed else "undirected"
    if graph.root is not None:
        shown["root"] = str(graph.root)
    shown["density"], shown["isolated"] = f"{facts['density']:.6g}", str(facts["isolated"])
    for name, fact in facts.items():
        if name.endswith("degree") and fact:
            shown[name.replace("_", "-")] = _spread_text(fact["min"], fact, fact["max"])
        elif name.endswith("components"):
            largest = f", the largest of size {fact['largest']}" * (fact["count"] > 1)
            shown[name.replace("_", " ")] = f"{fact['count']}{largest}"
    shown["weights"] = _weights_text(graph, facts["weights"])
    return [name.ljust(_NAME_WIDTH) + text for name, text in shown.items()]


def diameter_line(diameter: float, options: LengthOptions) -> str:
    unit = "" if options.uses_weights else " hop" if diameter == 1 else " hops"
    within = " within the cutoff" * (options.cutoff is not None)
    return f"{'diameter'.ljust(_NAME_WIDTH)}{weight_text(diameter, 0)}{unit}{within}"


def check_matrix_size(graph: Graph) -> None:
    if graph.num_vertices > _LARGEST_MATRIX:
        raise InputError(f"--matrix shows up to {_LARGEST_MATRIX:,} vertices, not {graph.num_vertices:,}")


def matrix_lines(graph: Graph) -> Iterator[str]:
    """A row for each tail and a column for each head. Without weights, an edge weighs 1."""
    csr, names = arrays_of(graph).csr, list(label_cells(graph.labels, " "))
    weights = [1] * len(csr.heads) if csr.weights is None else csr.weights.tolist()
    table = [["", *names], *([name, *["inf"] * len(names)] for name in names)]
    for tail, head, weight in zip(csr.tails().tolist(), csr.heads.tolist(), weights, strict=True):
        table[tail + 1][head + 1] = weight_text(weight, csr.decimals)
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return (" ".join(map(str.rjust, row, widths)) for row in table)


def _spread(values: Array) -> dict[str, Any] | None:
    if not len(values):
        return None
    scale = (
        2.0**64 if values.dtype.kind == "f" and np.abs(values).max() > 1e280 else 1
    )  # or the sum overflows
    scaled = values / scale if scale > 1 else values
    middle = {"median": float(np.median(scaled)) * scale, "mean": float(scaled.mean()) * scale}
    return {"min": values.min().item(), **middle, "max": values.max().item()}


def _spread_text(least: object, spread: dict[str, Any], most: object) -> str:
    return f"min {least}, median {spread['median']:.12g}, mean {spread['mean']:.6g}, max {most}"


def _parts(numbers: Array) -> dict[str, int]:
    sizes = np.bincount(numbers)
    return {"count": int(np.count_nonzero(sizes)), "largest": int(sizes.max(initial=0))}


def _weights_text(graph: Graph, spread: dict[str, Any] | None) -> str:
    csr = arrays_of(graph).csr
    weights, decimals = csr.weights, csr.decimals
    if weights is None or spread is None:
        return "none"
    least, most = (weight_text(weight.item(), decimals) for weight in (weights.min(), weights.max()))
    kind = "doubles" if not spread["exact"] else "exact decimals" if decimals else "integers"
    odd = "".join(f", {spread[name]} {name}" for name in ("negative", "zero") if spread[name])
    return f"{_spread_text(least, spread, most)}; {kind}{odd}"
