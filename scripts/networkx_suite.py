"""Runs NetworkX's own tests of the functions that the backend covers. mpigraph must be installed."""

import os
import re
import subprocess
import sys
import tempfile

# A test that calls any function we lack counts as declined, so those of other functions are left out.
_CENTRALITY = "networkx.algorithms.centrality.tests.test_betweenness_centrality"
# It expects 1/15 for an edge that carries one of five paths, where the definition gives 1/10.
_PINS_A_FAULT = "TestEdgeSubsetBetweennessCentrality and test_diamond_multi_path"
_DIJKSTRA = (["networkx.algorithms.shortest_paths.tests.test_weighted"], "dijkstra or Dijkstra")
_SUITES = {
    "betweenness": ([_CENTRALITY, f"{_CENTRALITY}_subset"], f"not ({_PINS_A_FAULT})"),
    "is_chordal": (["networkx.algorithms.tests.test_chordal"], "test_is_chordal"),
    "closeness": (["networkx.algorithms.centrality.tests.test_closeness_centrality"], "not incremental"),
    "harmonic": (["networkx.algorithms.centrality.tests.test_harmonic_centrality"], "harmonic"),
    "eccentricity and its extremes": (
        ["networkx.algorithms.tests.test_distance_measures"],
        "eccentricity or diameter or radius or center or centroid or periphery",
    ),
    "mean distance": (["networkx.algorithms.shortest_paths.tests.test_generic"], "Average"),
    "all shortest paths": (
        ["networkx.algorithms.shortest_paths.tests.test_generic"],
        "test_all_shortest_paths",
    ),
    "shortest simple paths": (
        ["networkx.algorithms.tests.test_simple_paths"],
        "shortest_simple_path or ssp or Greg or weight_name",
    ),
    "efficiency": (["networkx.algorithms.tests.test_efficiency"], "efficiency"),
    "Wiener index": (["networkx.algorithms.tests.test_wiener"], "wiener_index and not hyper"),
    "all pairs by hops": (["networkx.algorithms.shortest_paths.tests.test_unweighted"], "all_pairs"),
    "Floyd-Warshall": (["networkx.algorithms.shortest_paths.tests.test_dense_numpy"], "numpy"),
    "communities": (
        [f"networkx.algorithms.community.tests.test_{name}" for name in ("centrality", "divisive")],
        "Girvan or edge_betweenness_partition",
    ),
    "dijkstra": _DIJKSTRA,
}


def _counts(modules: list[str], selection: str, **settings: str) -> str:
    # Any value of the fallback variable, even "False", lets NetworkX answer in our place.
    env = {name: value for name, value in os.environ.items() if name != "NETWORKX_FALLBACK_TO_NX"}
    env |= {"NETWORKX_TEST_BACKEND": "mpigraph", **settings}
    with tempfile.TemporaryDirectory() as elsewhere:
        words = [sys.executable, "-m", "pytest", "-q", "--pyargs", *modules, "-k", selection]
        done = subprocess.run(words, env=env, cwd=elsewhere, capture_output=True, text=True, timeout=900)
    if done.returncode:
        sys.exit(done.stdout + done.stderr)
    counts = {kind: count for count, kind in re.findall(r"(\d+) (passed|xfailed)", done.stdout)}
    return f"passed {counts.get('passed', 0)}, declined {counts.get('xfailed', 0)}"


def main() -> None:
    for name, suite in _SUITES.items():
        counts = _counts(*suite)
        if not counts.endswith("declined 0"):  # many tests also call a function that we lack
            counts += f"; with NetworkX for the rest, {_counts(*suite, NETWORKX_FALLBACK_TO_NX='1')}"
        print(f"{name}: {counts}")
    print(f"left out, as it expects a wrong value: {_PINS_A_FAULT.replace(' and ', '.')}")


if __name__ == "__main__":
    main()
