"""Round trips, `.mpg` files and damaged files."""

import io
import warnings
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mpigraph
from mpigraph.core import integrity
from mpigraph.core.csr import Csr
from mpigraph.core.graph_arrays import NO_EXTRAS
from mpigraph.errors import InputError
from mpigraph.formats import load, mpg
from mpigraph.formats.catalog import FORMATS, WRITTEN_FORMATS
from mpigraph.formats.options import Output, ReadOptions, WeightUse
from mpigraph.formats.writing import save
from mpigraph.graph import Graph, arrays_of
from tests.support import STORED, edges_of

INTEGERS = st.integers(0, 6) | st.integers(-(2**63), 2**63 - 1)
WORDS = st.sampled_from(["source", "target", "weight", "id", "p", "c", "graph", "[", "nan", "3.0", "sep=,"])
TEXTS = WORDS | st.text("ab1 ,;\t\n\r\"'#%=-é{*<", min_size=1, max_size=4).filter(lambda s: s.strip("1-"))
WEIGHTS = [None, st.integers(1, 2**62), st.decimals(-9, 9, places=3), st.floats(-1e300, 1e300)]


@st.composite
def graphs(draw):
    labels = draw(st.lists(draw(st.sampled_from([INTEGERS, TEXTS])), min_size=1, max_size=6, unique=True))
    edges = draw(st.lists(st.tuples(*[st.sampled_from(labels)] * 2), max_size=10))
    kind = draw(st.sampled_from(WEIGHTS))
    weights = None if kind is None else [draw(kind) for _ in edges]
    return Graph.from_edges(edges, weights, directed=draw(st.booleans()), vertices=labels)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("stored")


def arcs_of(graph, labels):
    csr = arrays_of(graph).csr
    weights = [1] * len(csr.heads) if csr.weights is None else Graph(labels, csr, directed=True).weights
    return {(labels[u], labels[v]): float(w) for u, v, w in zip(csr.tails(), csr.heads, weights, strict=True)}


@pytest.mark.parametrize(
    ("kind", "name"), [*((kind, "g.graph") for kind in WRITTEN_FORMATS), (None, "g.csv.gz"), (None, "g.tsv")]
)
@settings(max_examples=50)
@given(graph=graphs())
@pytest.mark.filterwarnings("ignore:.*has no edges", "ignore:.*is read as a vertex")
def test_round_trip_keeps_all_that_no_note_names(folder, kind, name, graph):
    path = folder / (name if kind in (None, "metis") else "g")
    notes = " ".join(save(graph, path, kind).notes)
    back = mpigraph.read(path)
    renumbered = kind in ("counted", "mtx", "metis", "dimacs")
    found, expected = arcs_of(back, graph.labels if renumbered else back.labels), arcs_of(graph, graph.labels)
    if "cannot keep direction" in notes:
        assert set(found) == set(expected) | {(head, tail) for tail, head in expected}
    elif "left out" in notes:
        assert set(found) == set(expected)
    elif "without edges" in notes and "3.0" in graph.labels.tolist():
        assert len(found) == len(expected)
    else:
        assert found == expected
    assert back.num_vertices == graph.num_vertices or "without edges" in notes
    assert back.directed == graph.directed or "direction" in notes or not graph.num_edges
    assert kind != "mpg" or (not notes and edges_of(back) == edges_of(graph))


@pytest.mark.parametrize("number", [-(2**63) - 1, -(2**63), 1 - 2**63, 2**63 - 1, 2**63])
def test_numbers_at_the_ends_of_64_bits(tmp_path, number):
    path = tmp_path / "g.txt"
    path.write_text(f"source target weight\n{number} 1 {number}\n")
    graph = mpigraph.read(path)
    is_integer_label, is_exact_weight = -(2**63) <= number < 2**63, abs(number) < 2**63
    assert graph.edges.tolist() == [[number, 1] if is_integer_label else [str(number), "1"]]
    assert graph.weights.tolist() == [number if is_exact_weight else float(number)]


SEEDS = [
    b'Title\nSource,Target,Weight,Type\n"a,1",b,0.5,Undirected\nb,c,2e3,Undirected\n',
    b"% sym\n% 2 3 3\n1 2 3\n2 3 4\n",
    b"% bip\n1 2\n2 3\n",
    b"3 2 0 1\n0 1 5\n1 2 6\nend\n",
    b"3\n0 1 5\n1 2 6\n",
    b"1;2;5;3;7\n2\n3;1;0,5\n",
    b"%%MatrixMarket matrix coordinate real skew-symmetric\n3 3 2\n2 1 4\n3 1 5\n",
    b"%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n3\n",
    b"c x\np sp 3 2\na 1 2 3\na 2 3 4\n",
    b"3 2 11\n1 2 5\n1 1 5 3 7\n1 2 7\n",
    b'graph [ node [ id 1 label "a" ] node [ id 2 ] edge [ source 1 target 2 weight 2 ] ]',
    b'*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2 3\n',
    b"*Vertices 3 1\n*Matrix\n0 2\n*Arcslist\n1 2 3\n",
    b",a,b,c\na,0,1,\nb,2,0,inf\nc,0,0.5,0\n",
    b"0 1 0 0\n1 0 0 2\n0 0 0 3\n4 0 0 0\n",
    b"id,p,q,km\n0,5,6,1\n1,6,7,2\n2,7,5,3\n3,5,8,1\n",
    b"0 a pp b\n1 b pp c\n2 c pd a\n",
    b"#-\n# GMT now\n# \n1 2 3\n2 3\n3\n",
    b"a b {'weight': 2}\nb c {}\n",
    b"% sym dynamic\n1 2 1 1\n1 2 -1 2\n",
    b"<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 1\n~ a b c length\n1 2 3 4 ;\n",
    b"nodedef>name,label\na,'x'\nedgedef>a,b,weight DOUBLE default 1\na,b,2\n",
    b'{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2, "value": 3}]}',
    b'<graphml><graph><edge source="1" target="2"><data key="weight">3</data></edge></graph></graphml>',
    b'<gexf><graph><edges><edge source="1" target="2" weight="3"/></edges></graph></gexf>',
]
SPLICES = [
    b"",
    *b'0 1 9 - . , ; " # % e x \0 \xff 99999999999999999999 nan 1e999 \xc2\xb2'.split(),
    b" ",
    b"\n",
    b"\t",
    b"\r",
]


@pytest.mark.parametrize("seed", range(len(SEEDS)))
def test_mutated_text_gives_a_valid_graph_or_a_clean_error(tmp_path, seed, rounds=400):
    random, path, read = np.random.default_rng(seed), tmp_path / "g.graph", 0
    for _ in range(rounds):
        content = bytearray(SEEDS[seed])
        for _ in range(random.integers(1, 4)):
            place = random.integers(len(content) + 1)
            content[place : place + random.choice([0, 1, 1, 2, 9, 99])] = SPLICES[
                random.integers(len(SPLICES))
            ]
        path.write_bytes(content)
        options = ReadOptions(format=random.choice([*FORMATS, *[None] * 40]))
        with suppress(InputError):
            csr = arrays_of(load(path, options, random.choice(list(WeightUse))).graph).csr
            assert integrity.row_fault(csr.offsets, csr.heads, 0, csr.num_vertices, True) is None
            read += 1
    assert 0 < read < rounds


def stored(graph):
    file = io.BytesIO()
    mpg.write(arrays_of(graph), Output(file, ".mpg", " ", []))
    return file.getvalue()


def test_a_version_1_file_opens_whole():
    graph = mpigraph.read(STORED / "version-1.mpg")
    assert graph.labels.tolist() == ["Köln", "Oslo", "Ume", "alone"]
    assert (graph.edges.tolist(), graph.directed, graph.root) == (
        [["Köln", "Oslo"], ["Oslo", "Ume"]],
        False,
        "Oslo",
    )
    assert (arrays_of(graph).edge_list()[2].tolist(), arrays_of(graph).csr.decimals) == (
        [1, 90071992547409930],
        1,
    )


def test_the_checksum_is_xxh64():
    assert int(integrity.checksums(bytes(range(64)), 64)[0]) % 2**64 == 0xF7C67301DB6713F0


def test_every_flipped_bit_and_every_cut_is_refused(tmp_path):
    content, path = stored(Graph.from_edges([("a", "b"), ("b", "c")], [1.5, 2])), tmp_path / "g.mpg"
    for place in range(len(content)):
        flipped = bytearray(content)
        flipped[place] ^= 1 << place % 8
        for damaged, words in ((flipped, "corrupted|newer"), (content[:place], "truncated")):
            path.write_bytes(damaged)
            with pytest.raises(InputError, match=words):
                load(path, ReadOptions(), WeightUse.IGNORE)
    path.write_bytes(content[:8] + b"\3" + content[9:])
    with pytest.raises(InputError, match="version 3, newer"):
        mpigraph.read(path)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"heads": [1, 3, 0, 0]}, "no vertex"),
        ({"heads": [-1, 2, 0, 0]}, "no vertex"),
        ({"heads": [2, 1, 0, 0]}, "not sorted"),
        ({"heads": [1, 2, 1, 0]}, "loop"),
        ({"heads": [1, 2, 2, 0]}, "reverse"),
        ({"weights": [5, 6, 6, 5]}, "reverse"),
        ({"weights": [np.inf, 6, np.inf, 6]}, "finite"),
        ({"offsets": [0, 3, 2, 4]}, "offsets"),
        ({"offsets": [0, 2, 3, 9]}, "offsets"),
        ({"labels": [1, 1, 2]}, "labels"),
        ({"root": 3}, "header"),
    ],
)
def test_invalid_arrays_under_right_checksums(change, words):
    parts = {
        "offsets": [0, 2, 3, 4],
        "heads": [1, 2, 0, 0],
        "weights": [5, 6, 5, 6],
        "labels": [0, 1, 2],
    } | change
    csr = Csr(np.array(parts["offsets"]), np.array(parts["heads"], np.int32), np.array(parts["weights"]))
    content = stored(
        Graph(np.array(parts["labels"]), csr, directed=False, root=change.get("root"), extras=NO_EXTRAS)
    )
    with pytest.raises(InputError, match=f"not a valid .*{words}"):
        mpg.MpgFile("g.mpg", content).graph()


def test_blocks_check_only_what_they_read(tmp_path):
    random, path = np.random.default_rng(1), tmp_path / "g.mpg"
    graph = Graph.from_edges(random.integers(0, 9000, (400_000, 2)), random.random(400_000), directed=False)
    mpigraph.write(graph, path)
    file, csr, total = mpg.MpgFile(path), arrays_of(graph).csr, 0
    assert np.array_equal(mpigraph.read(path).weights, graph.weights)
    for first, last in ((0, 0), (0, 1234), (1234, 8999), (8999, 9000)):
        block, arcs = file.block(first, last), slice(csr.offsets[first], csr.offsets[last])
        assert np.array_equal(block.offsets, csr.offsets[first : last + 1] - arcs.start)
        assert np.array_equal(block.heads, csr.heads[arcs]) and np.array_equal(
            block.weights, csr.weights[arcs]
        )
        total += file.asymmetry(block, first)
    file.check_symmetry(total)
    damaged = bytearray(path.read_bytes())
    damaged[8 * 9001 + 2 * len(csr.heads)] ^= 1  # amid the heads
    (tmp_path / "damaged.mpg").write_bytes(damaged)
    file = mpg.MpgFile(tmp_path / "damaged.mpg")
    assert len(file.block(0, 4000).heads) == csr.offsets[4000]
    with pytest.raises(InputError, match="checksum of its heads"):
        file.block(4000, 5000)


def test_stored_graphs_follow_the_reading_options(tmp_path):
    for path in (tmp_path / "g.mpg", tmp_path / "g.mpg.xz"):
        mpigraph.write(Graph.from_edges([(1, 2), (2, 1), (2, 3)], [4, 3, 0]), path)
        assert mpg.is_mpg(path) == (path.suffix == ".mpg")
        assert edges_of(mpigraph.read(path, directed=False)) == {(1, 2): 3, (2, 3): 0}
        assert "weights unused" in load(path, ReadOptions(), WeightUse.IGNORE).summary
        with pytest.raises(InputError, match="edge 2 3: weight 0"):
            load(path, ReadOptions(), WeightUse.POSITIVE)


def test_labels_that_are_not_text_are_written_with_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="as text"):
        mpigraph.write(Graph.from_edges([((9, 9), 5), (5, "a")], [1, 2]), tmp_path / "g.mpg")
    assert edges_of(mpigraph.read(tmp_path / "g.mpg")) == {("(9, 9)", "5"): 1, ("5", "a"): 2}
    with warnings.catch_warnings(record=True, action="always") as caught:
        mpigraph.write(Graph.from_edges([(1, "1")]), tmp_path / "g.mpg")
    assert "renumbered" in str(caught[0].message) and (tmp_path / "g.mpg.labels").exists()
