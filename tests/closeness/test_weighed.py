"""Closeness with weights of vertices, decay, radii and zones."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mpigraph import Graph, InputError, distance_stats
from mpigraph.closeness.stats import MEASURES
from scripts.launch import run
from tests.distances.support import by_definition, choose_kernel, random_job
from tests.graphs import random_graph, streets
from tests.parallel.test_checkpoint import interrupt

FIGURES = ("mean_distance", "diameter", "efficiency")


def measures_of(far, weights, decay):
    """`far` has a row of distances for each vertex."""
    counts = np.isfinite(far) * weights * (1 - np.eye(len(far)))
    far, others = np.where(counts > 0, far, 0), weights.sum() - weights
    reach, farness = counts.sum(1), (counts * far).sum(1)
    harmonic = (counts / np.where(far > 0, far, np.inf)).sum(1)
    closeness = reach**2 / np.where(farness > 0, farness * others, np.inf)
    by_vertex = [closeness, harmonic, reach, farness, far.max(1), (counts * np.exp(-decay * far)).sum(1)]
    return by_vertex, [farness.sum() / (reach.sum() or np.nan), far.max(), harmonic.sum() / others.sum()]


@pytest.mark.parametrize("seed", range(84))
def test_every_kernel_meets_the_definition(seed, monkeypatch):
    graph, options, random = random_job(seed, monkeypatch)
    options.pop("cutoff", None)
    scale = 1 / graph.weights.min() if "invert" in options else graph.weights.max()
    radii = [round(float(it * scale), 12) for it in (2.01, 5.01, 0.4)] + [np.inf] * (seed % 2)
    if seed % 7 < 4 and "invert" not in options:
        radii[0] = round(float(2 * scale), 9)  # a distance that occurs
    weights, zones = random.integers(0, 4, len(graph)) * 1.5, random.integers(0, len(graph), seed % 3 * 3)
    outgoing, decay = seed % 4 == 0, 0.5 / scale
    barred = graph.labels[zones] if len(zones) else None
    stats = distance_stats(
        graph,
        vertex_weights=weights,
        decay=decay,
        radii=radii,
        no_through=barred,
        outgoing=outgoing,
        **options,
    )
    for row, radius in enumerate(radii):
        far = by_definition(graph, None if radius == np.inf else radius, zones, **options)
        by_vertex, figures = measures_of(far if outgoing else far.T, weights, decay)
        assert_allclose([getattr(stats, name)[row] for name in MEASURES], by_vertex, rtol=1e-12)
        assert_allclose([getattr(stats, name)[row] for name in FIGURES], figures, rtol=1e-12)


def test_neutral_options_change_nothing(each_vector_path):
    graph = random_graph(1500, 4000, True)
    plain, weighed = distance_stats(graph), distance_stats(graph, decay=0)
    for name in (*MEASURES, *FIGURES):
        assert_allclose(getattr(weighed, name), getattr(plain, name), rtol=1e-12)
        assert np.asarray(getattr(weighed, name)).dtype == np.asarray(getattr(plain, name)).dtype


def test_decay_is_exact_over_its_whole_range(each_vector_path):
    exponents = np.r_[np.geomspace(1e-9, 699, 300), 1e9]
    stars = Graph.from_edges([(i, -1 - i) for i in range(301)], exponents)
    gravity = distance_stats(stars, weighted=True, decay=1, outgoing=True).gravity[301:]
    assert_allclose(gravity, np.exp(-exponents), rtol=1e-15)


def test_a_job_resumes(tmp_path, monkeypatch):
    choose_kernel(monkeypatch, "sweep")
    graph, path = streets(40, True, lambda random, count: random.random(count)), tmp_path / "state"
    options = {"weighted": True, "radii": [1, 4], "decay": 1, "threads": 1}
    interrupt(lambda: distance_stats(graph, checkpoint=path, **options), 1)
    with pytest.raises(InputError, match="vertex weights"):
        distance_stats(graph, checkpoint=path, vertex_weights={0: 1}, **options)
    done = []
    resumed = distance_stats(graph, checkpoint=path, progress=lambda it, _: done.append(it), **options)
    assert done[0] >= 1 and resumed.gravity.tobytes() == distance_stats(graph, **options).gravity.tobytes()


def test_weights_that_name_a_vertex_twice_add_up(tmp_path):
    import pandas as pd  # the run on ARM has none

    graph = Graph.from_edges([("a", "b")], directed=False)
    assert distance_stats(graph, vertex_weights=pd.Series([1, 2], ["a", "a"])).reach.tolist() == [0, 3]
    (tmp_path / "g.txt").write_text("a b 1\nb c 1\n")
    (tmp_path / "w.txt").write_text("a 1\nb 4\na 2\n")
    words = [
        "g.txt",
        "o.csv",
        "--weighted",
        "--vertex-weights",
        "w.txt",
        "--radii",
        1,
        2.5,
        "--decay",
        np.log(2),
    ]
    run("closeness", *words, cwd=tmp_path)
    assert (tmp_path / "o.csv").read_text() == "vertex,gravity_1,gravity_2.5\na,0,0\nb,1.5,1.5\nc,2,2.75\n"
    assert (
        "add it to --measure" in run("closeness", *words, "--measure", "reach", cwd=tmp_path, code=2).stderr
    )
    words = [*words[:5], "--measure", "local-efficiency"]
    assert "takes no" in run("closeness", *words, cwd=tmp_path, code=2).stderr
