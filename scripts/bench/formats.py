"""Reading graph files."""

import json
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import mpigraph
from mpigraph.formats.text.line_printer import Cells, edge_lines
from mpigraph.graph import arrays_of
from scripts.bench.harness import Bench, best_time, require
from scripts.launch import finish, start

LINES = 8_000_000
_FRESH = """
import json, sys, time
import mpigraph.formats
from mpigraph.cli.job import peak_rss_mb
before, started = peak_rss_mb(), time.perf_counter()
graph = mpigraph.read(sys.argv[1])
print(json.dumps([time.perf_counter() - started, before, peak_rss_mb()]))
"""
_CITY = """
import json, sys, time
import {0}
started = time.perf_counter()
graph = {1}(sys.argv[1])
seconds = time.perf_counter() - started
peak = int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024
print(json.dumps([seconds, peak, {2}]))
"""
_OUR_CITY = _CITY.format(
    "mpigraph.formats", "mpigraph.read", "graph.num_vertices, graph.num_edges, graph.weights.sum()"
)
_IGRAPH_CITY = _CITY.format(
    "igraph",
    "igraph.Graph.Read_GraphML",
    "graph.vcount(), graph.ecount(), sum(map(float, graph.es['length']))",
)


def write_edges(path: Path, lines: int) -> None:
    """Edges in random order, eight a vertex, with weights from 1 to 1000."""
    random, vertices = np.random.default_rng(lines), lines // 8
    tails, heads = random.integers(0, vertices, (2, lines), np.int32)
    weights = Cells(random.integers(1, 1001, lines))
    path.write_bytes(edge_lines(Cells(np.arange(vertices)), tails, heads, weights, ord(" "), b"", b"\n"))


def agrees(graph: Any, table: Any) -> bool:
    """Against the lightest of each pair's lines, found by sorting."""
    tails, heads, weights = table[table[:, 0] != table[:, 1]].astype(np.int64).T
    keys = np.sort(tails << 36 | heads << 12 | weights)
    keys = keys[np.append(True, keys[1:] >> 12 != keys[:-1] >> 12)]
    return np.array_equal(graph.edges @ [1 << 36, 1 << 12] + graph.weights, keys)


def measure(folder: Path, lines: int) -> dict[str, float]:
    text, stored = folder / f"{lines}.txt", folder / f"{lines}.mpg"
    write_edges(text, lines)
    seconds, graph = best_time(lambda: mpigraph.read(text), 5)
    peers = [best_time(partial(np.loadtxt, text, kind)) for kind in (np.int32, np.int64)]
    require(agrees(graph, peers[0][1]), "the graph differs from numpy.loadtxt's table")
    mpigraph.write(graph, stored)
    opening, opened = best_time(lambda: mpigraph.read(stored), 5)
    require(agrees(opened, peers[0][1]), "the .mpg file differs from numpy.loadtxt's table")
    fresh, before, peak = min(json.loads(finish(start(["-c", _FRESH, text])).stdout) for _ in range(3))
    arrays = (
        graph.labels,
        arrays_of(graph).csr.offsets,
        arrays_of(graph).csr.heads,
        arrays_of(graph).csr.weights,
    )
    size = sum(array.nbytes for array in arrays if array is not None) / 2**20
    peer = min(time for time, _ in peers)
    return {
        "text": seconds,
        "fresh": fresh,
        "peer": peer,
        "mpg": opening,
        "arrays": size,
        "peak": peak,
        "added": peak - before,
    }


def write_city(path: Path, side: int) -> None:
    """A grid of two-way streets, with the attributes that OSMnx writes."""
    random = np.random.default_rng(side)
    of_vertices = ["y", "x", "street_count"]
    of_edges = ["osmid", "name", "highway", "oneway", "length", "geometry"]
    with path.open("w", encoding="utf-8") as file:
        file.write('<?xml version="1.0"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
        for domain, names in (("node", of_vertices), ("edge", of_edges)):
            file.writelines(
                f'<key id="{it}" for="{domain}" attr.name="{it}" attr.type="string"/>\n' for it in names
            )

        def element(tag: str, head: str, names: list[str], values: list[object]) -> None:
            data = "".join(
                f'    <data key="{name}">{it}</data>\n' for name, it in zip(names, values, strict=True)
            )
            file.write(f"  <{tag} {head}>\n{data}  </{tag}>\n")

        file.write('<graph edgedefault="directed">\n')
        for v in range(side * side):
            element("node", f'id="{10**9 + v}"', of_vertices, [*random.random(2).round(7), 4])
        for v in range(side * side):
            for w in [v + 1] * (v % side + 1 < side) + [v + side] * (v + side < side * side):
                shape = f"LINESTRING ({', '.join(f'{x:.7f} {y:.7f}' for x, y in random.random((3, 2)))})"
                values = [v, f"Street {v % 999}", "residential", False, 300 * random.random(), shape]
                for tail, head in ((v, w), (w, v)):
                    element(
                        "edge", f'source="{10**9 + tail}" target="{10**9 + head}" id="0"', of_edges, values
                    )
        file.write("</graph>\n</graphml>\n")


def _graphml(bench: Bench) -> None:
    path = bench.scratch / "city.graphml"
    write_city(path, 238)
    rounds = [
        [json.loads(finish(start(["-c", script, path])).stdout) for script in (_OUR_CITY, _IGRAPH_CITY)]
        for _ in range(5)
    ]
    require(all(np.allclose(ours[2:], theirs[2:], rtol=1e-12) for ours, theirs in rounds), "GraphML")
    ours, theirs = np.median(rounds, axis=0)
    ratios = np.array([[mine[0] / peer[0], mine[1] / peer[1]] for mine, peer in rounds])
    bench.table(
        "A city in GraphML",
        f"A generated street grid with OSMnx's attributes: {path.stat().st_size / 1e6:.0f} MB, "
        f"{ours[2]:,.0f} vertices and {ours[3]:,.0f} arcs. Each program reads it in a new process, in turn, "
        "five times; medians, and the range of the ratio. The sizes and the total length are compared. "
        "igraph keeps every attribute, and mpigraph only the length.",
        ["", "mpigraph", "igraph", "ratio", "range"],
        [
            [
                name,
                ours[it],
                theirs[it],
                np.median(ratios[:, it]),
                f"{min(ratios[:, it]):.2f} to {max(ratios[:, it]):.2f}",
            ]
            for it, name in enumerate(["seconds", "peak of the process, MiB"])
        ],
    )


def run(bench: Bench) -> None:
    _edge_list(bench)
    _graphml(bench)


def _edge_list(bench: Bench) -> None:
    small, large = (measure(bench.scratch, lines) for lines in (LINES // 10, LINES))
    figures = {
        "text to Graph, s": "text",
        "text to Graph in a new process, s": "fresh",
        "numpy.loadtxt, s": "peer",
        ".mpg to Graph, s": "mpg",
        "the Graph's arrays, MiB": "arrays",
        "peak of the process, MiB": "peak",
        "peak above its start, MiB": "added",
    }
    bench.table(
        "A `u v w` file",
        "Lines in random order, eight for each vertex, read from the page cache on one core; the best of a "
        "few runs. `numpy.loadtxt` only parses, into the faster of int32 and int64. Opening `.mpg` includes "
        "every checksum and validity check. Memory is resident memory, in a new process.",
        ["", f"{LINES // 10:,} lines", f"{LINES:,} lines"],
        [[name, small[key], large[key]] for name, key in figures.items()],
    )
    bench.table(
        "Ratios",
        "From the table above. Repeated reads of the small file reuse memory that the process already has.",
        ["ratio", "measured"],
        [
            ["text to Graph / numpy.loadtxt", large["text"] / large["peer"]],
            ["peak of the process / arrays", large["peak"] / large["arrays"]],
            ["text / .mpg", large["text"] / large["mpg"]],
            ["time for ten times the lines", large["text"] / small["text"]],
            ["the same in new processes", large["fresh"] / small["fresh"]],
            ["added memory for ten times the lines", large["added"] / small["added"]],
        ],
    )
