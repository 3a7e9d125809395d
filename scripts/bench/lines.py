"""Joining lines into a network, and attaching points to it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import mpigraph
from scripts.bench.harness import Bench, interleaved, medians_and_ratio, require

_BLOCK, _SHAKE = 80, 20  # metres
_ORIGIN, _UTM, _DEGREES = (480_000, 6_000_000), 32633, 4326
_LAYERS = [(100_000, 1, _UTM), (1_000_000, 1, _UTM), (1_000_000, 1, _DEGREES)]
_LAYERS += [(100_000, 10, _UTM), (1_000_000, 10, _UTM), (1_000_000, 10, _DEGREES)]


def run(bench: Bench) -> None:
    joins, attachments = zip(*_rows(bench), strict=True)
    header = ["segments", "in a line", "coordinates"]
    bench.table(
        "Joining",
        "A shaken grid of streets in a GeoPackage with no columns. Lines of ten segments meet at their inner "
        "points. `Graph.from_lines` joins what GeoPandas has read. Medians of runs in turn, in seconds.",
        [*header, "joining", "GeoPandas reading", "ratio"],
        joins,
    )
    bench.table(
        "Attaching",
        "A random point for every ten segments. Shapely runs `query_nearest` on a finished tree; "
        "our time includes the index and the new graph. Offsets are checked against its distances.",
        [*header, "attaching", "Shapely's query", "ratio"],
        attachments,
    )


def _rows(bench: Bench) -> Iterator[tuple[list[Any], list[Any]]]:
    for segments, in_a_line, crs in _LAYERS:
        name = [segments, in_a_line, "degrees" if crs == _DEGREES else "metres"]
        joining, attaching = _timed(bench, segments, in_a_line, crs)
        yield [*name, *joining], [*name, *attaching]


def _timed(bench: Bench, segments: int, in_a_line: int, crs: int) -> tuple[list[Any], list[Any]]:
    import geopandas
    import shapely

    random, side = np.random.default_rng(0), in_a_line * round((segments / 2) ** 0.5 / in_a_line) + 1
    corners = _BLOCK * np.indices((side, side)).T + random.uniform(-_SHAKE, _SHAKE, (side, side, 2)) + _ORIGIN
    steps = np.arange(0, side - 1, in_a_line)[:, np.newaxis] + np.arange(in_a_line + 1)
    ways = np.concatenate([corners[:, steps], corners.swapaxes(0, 1)[:, steps]]).reshape(-1, in_a_line + 1, 2)
    path = bench.scratch / f"{segments}-{in_a_line}-{crs}.gpkg"
    geopandas.GeoSeries(shapely.linestrings(ways), crs=_UTM).to_crs(crs).to_file(path)
    layer = geopandas.read_file(path)
    joining, (graph, _) = interleaved(
        [lambda: mpigraph.Graph.from_lines(layer), lambda: geopandas.read_file(path)]
    )
    require(len(graph) == side**2, "junctions")

    spots = _BLOCK * (side - 1) * random.random((segments // 10, 2)) + _ORIGIN
    points = geopandas.GeoSeries(shapely.points(spots), crs=_UTM).to_crs(crs)
    tree = shapely.STRtree(layer.geometry)
    attaching, (found, (_, gaps)) = interleaved(
        [
            lambda: graph.attach(points),
            lambda: tree.query_nearest(points, all_matches=False, return_distance=True),
        ]
    )
    require(crs == _DEGREES or np.allclose(found.offsets, gaps, atol=1e-6), "offsets")
    return medians_and_ratio(*joining), medians_and_ratio(*attaching)
