"""What NetworkX reads about the backend at every import. It stands apart so as not to load mpigraph."""

from typing import Any

_THREADS = {"threads : int, optional": "Threads to run on; by default all cores."}
_COMM = {"comm : mpi4py communicator, optional": "Shares the call among its ranks, which all make it."}
_EXACT = "Decimal lengths add exactly, so 0.1 + 0.2 ties with 0.3."
_BETWEENNESS = {
    "additional_docs": f"{_EXACT} Lengths must be above zero.",
    "additional_parameters": _THREADS | _COMM,
}


def info() -> dict[str, Any]:
    functions = {
        f"{edge}betweenness_centrality{subset}": _BETWEENNESS
        for edge in ("", "edge_")
        for subset in ("", "_subset")
    }
    functions["single_source_dijkstra_path_length"] = {
        "additional_docs": _EXACT,
        "additional_parameters": _COMM,
    }
    for name in (
        "closeness_centrality",
        "harmonic_centrality",
        "eccentricity",
        "diameter",
        "radius",
        "center",
        "periphery",
        "barycenter",
        "centroid",
        "wiener_index",
        "average_shortest_path_length",
        "floyd_warshall_numpy",
    ):
        functions[name] = {"additional_docs": _EXACT, "additional_parameters": _THREADS | _COMM}
    for name in ("global_efficiency", "local_efficiency"):
        functions[name] = {"additional_parameters": _THREADS | _COMM}
    for name in ("all_pairs_shortest_path_length", "girvan_newman", "edge_betweenness_partition"):
        functions[name] = {"additional_parameters": _THREADS}
    functions["all_pairs_dijkstra_path_length"] = {
        "additional_docs": _EXACT,
        "additional_parameters": _THREADS,
    }
    for name in ("shortest_simple_paths", "all_shortest_paths"):
        functions[name] = {"additional_docs": f"{_EXACT} Tied paths may come in another order."}
    functions["is_chordal"] = {}
    return {
        "backend_name": "mpigraph",
        "project": "mpigraph",
        "package": "mpigraph",
        "short_summary": "Exact centralities and shortest paths, on all cores or under MPI.",
        "functions": functions,
    }
