"""HashGraph against a dictionary, and its manners."""

import copy
import pickle

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

import mpigraph
from mpigraph import HashGraph, InputError
from mpigraph.hashgraph.pools import hashed

IDS = st.integers(0, 9) | st.sampled_from([-1, 2**32, 2**32 + 1, 2**63 - 1, -(2**63)])
WEIGHTS = st.integers(-(2**63), 2**63 - 1) | st.floats(allow_nan=False, allow_infinity=False)


class Edits(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.graph, self.model = HashGraph(), {}

    @rule(vertex=IDS)
    def add_vertex(self, vertex):
        self.graph.add_vertex(vertex)
        self.model.setdefault(vertex, {})

    @rule(tail=IDS, heads=st.lists(IDS, max_size=5), weight=WEIGHTS)
    def add_edges(self, tail, heads, weight):
        for head in set(heads) - {tail}:
            self.graph.add_edge(tail, head, weight)
            self.model.setdefault(tail, {})[head] = weight
            self.model.setdefault(head, {})

    @rule(vertex=IDS)
    def remove_vertex(self, vertex):
        if self.model.pop(vertex, None) is None:
            with pytest.raises(KeyError):
                self.graph.remove_vertex(vertex)
        else:
            del self.graph[vertex]
            for row in self.model.values():
                row.pop(vertex, None)

    @rule(tail=IDS, head=IDS)
    def remove_edge(self, tail, head):
        assert self.graph.has_edge(tail, head) == (head in self.model.get(tail, {}))
        if self.model.get(tail, {}).pop(head, None) is None:
            with pytest.raises(KeyError):
                self.graph.remove_edge(tail, head)
        else:
            self.graph.remove_edge(tail, head)

    @rule(copier=st.sampled_from([copy.copy, copy.deepcopy, lambda graph: pickle.loads(pickle.dumps(graph))]))
    def go_on_with_a_copy(self, copier):
        old, self.graph = self.graph, copier(self.graph)
        assert old == self.graph
        old.add_vertex(77)
        assert old != self.graph

    @invariant()
    def agrees(self):
        graph, model = self.graph, self.model
        assert (sorted(graph), len(graph)) == (sorted(model), len(model))
        edges = sorted((tail, head, weight) for tail in model for head, weight in model[tail].items())
        assert (sorted(graph.edges()), graph.num_edges) == (edges, len(edges))
        for vertex in model:
            assert vertex in graph and graph[vertex] == model[vertex]
            assert sorted(graph.predecessors(vertex)) == [tail for tail, head, _ in edges if head == vertex]


TestEdits = Edits.TestCase
TestEdits.settings = settings(max_examples=60, stateful_step_count=40)


def test_a_hub_through_many_doublings():
    graph = HashGraph((0, leaf << 32 | leaf, leaf) for leaf in range(1, 20000))
    for leaf in range(1, 20000, 2):
        graph.remove_vertex(leaf << 32 | leaf)
    assert sorted(graph[0].values()) == list(range(2, 20000, 2))
    graph.remove_vertex(0)
    assert (len(graph), graph.num_edges) == (9999, 0)


def test_the_hash_is_muellers_and_spreads_wide_ids():
    def literal(bits):
        for _ in range(2):
            bits = (bits ^ bits >> 16) * 0x45D9F3B % 2**32
        return bits ^ bits >> 16

    assert [hashed(key) for key in (1, 259, 2**32 - 1)] == [literal(key) for key in (1, 259, 2**32 - 1)]
    for stride in (1, 1 << 12, 1 << 32, (1 << 32) + 1):
        assert np.bincount([hashed(key * stride) % 4096 for key in range(4096)]).max() < 10


@pytest.mark.parametrize(
    "walk", [iter, HashGraph.edges, lambda g: g.successors(1), lambda g: g.predecessors(3)]
)
@pytest.mark.parametrize(
    "change", [lambda g: g.add_vertex(9), lambda g: g.remove_vertex(1), lambda g: g.add_edge(3, 1)]
)
@pytest.mark.parametrize("taken", [0, 1])
def test_a_change_during_iteration_is_an_error(walk, change, taken):
    graph = HashGraph([(1, 2), (1, 3), (2, 3)])
    items = walk(graph)
    for _ in range(taken):
        next(items)
    change(graph)
    with pytest.raises(RuntimeError):
        next(items)


def test_bad_arguments_change_nothing():
    graph = HashGraph()
    for error, arguments in [
        (TypeError, (1, "a")),
        (TypeError, (1, 2.5)),
        (TypeError, (1, 2, "3")),
        (InputError, (1, 2**63)),
        (InputError, (1, 1)),
        (InputError, (1, 2, float("nan"))),
    ]:
        with pytest.raises(error):
            graph.add_edge(*arguments)
    assert not graph and "a" not in graph and 2**70 not in graph
    with pytest.raises(KeyError):
        graph[1]
    with pytest.raises(InputError):
        HashGraph.from_graph(mpigraph.Graph.from_edges([("a", "b")]))


def test_files_and_graphs(tmp_path):
    text = "5;259;0.1;597;9007199254740993\n7\n259;597;-2\n597\n"
    (tmp_path / "in.csv").write_text(text)
    graph = HashGraph.read(tmp_path / "in.csv")
    assert graph[5] == {259: 0.1, 597: 9007199254740993} and 7 in graph
    for name in ("out.csv", "out.mpg"):
        for stored in (HashGraph(), graph):
            stored.write(tmp_path / name)
            assert HashGraph.read(tmp_path / name) == stored
    assert (tmp_path / "out.csv").read_text() == text
    graph.remove_edge(5, 597)
    assert mpigraph.longest_path(graph.to_graph(), 5, 597).total == -1.9
    assert HashGraph.from_graph(mpigraph.Graph.from_edges([(1, 2)], directed=False)) == HashGraph(
        [(1, 2), (2, 1)]
    )


def test_an_ending_names_the_written_format(tmp_path):
    HashGraph([(1, 2, 3)]).write(tmp_path / "g.mtx")
    assert (tmp_path / "g.mtx").read_text().startswith("%%MatrixMarket")
    with pytest.raises(InputError, match="cannot write"):
        HashGraph().write(tmp_path / "g.gexf")
