"""Lists of vertices, and of their weights, as people save them."""

import pytest

from mpigraph import Graph, InputError
from tests.formats.test_tables import workbook
from tests.support import side_files

TABLES = [
    "{c} 2.5\n{a} 4\n",
    "{c} 2.5 north\n{a} 4 south\n",
    "sep=;\nzone;people\n{c};2,5\n{a};4\n",
    "Residents, by zone\n\nzone,people\n{c},2.5\n{a},4\n",
    "Residents in 2020\nzone\tdistrict\tpeople\n{c}\tOld Town\t2.5\n{a}\tDocks\t4\n",
    "district,area,weight,node\nx,7,2.5,{c}\ny,8,4,{a}\n",
    ",zone,year,people\n0,{c},2020,2.5\n1,{a},2020,4\n",
    "zone,people,,\n{c},2.5,,\n{a},4,,\n",
]
LISTS = [
    "sep=,\n{c}\n{a}\n",
    "Our stations\n\nnode\n{c}\n{a}\n",
    "{c},north\n{a},south\n",
    "id,kind\n{c},x\n{a},y\n",
]
each_kind_of_label = pytest.mark.parametrize("labels", [(0, 1, 2), ("a", "b", "c")])


def saved(tmp_path, content, labels):
    (tmp_path / "in.csv").write_text(content.format(a=labels[0], c=labels[2]))
    return tmp_path / "in.csv", Graph.from_edges([], vertices=labels)


def listed_weights(path, graph):
    return side_files(graph).weights(path)


def read_labels(path, graph):
    return side_files(graph).vertices(path)


@each_kind_of_label
@pytest.mark.parametrize("content", TABLES)
def test_weights(tmp_path, content, labels):
    assert listed_weights(*saved(tmp_path, content, labels)).tolist() == [4, 0, 2.5]


@each_kind_of_label
@pytest.mark.parametrize("content", TABLES + LISTS)
def test_lists(tmp_path, content, labels):
    assert read_labels(*saved(tmp_path, content, labels)).tolist() == [2, 0]


def test_a_workbook_will_do(tmp_path):
    (path := tmp_path / "in.xlsx").write_bytes(workbook({"one": [["zone", "people"], [2, 2.5], [0, 4]]}))
    graph = Graph.from_edges([(0, 1), (1, 2)])
    assert listed_weights(path, graph).tolist() == [4, 0, 2.5]
    assert read_labels(path, graph).tolist() == [2, 0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("zone,men,women\n{a},1,2\n", "put :men after"),
        ("typo,3\n{a},1\n", "line 1: the graph has no vertex 'typo'"),
        ("{a} 1\n{c} 1 200\n", "line 2"),
    ],
)
def test_doubtful_weights_are_refused(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        listed_weights(*saved(tmp_path, content, list("abc")))


@pytest.mark.parametrize("content", ["typo\n{a}\n", "{a} b\n{c}\n"])
def test_a_misspelt_first_label_is_no_title(tmp_path, content):
    with pytest.raises(InputError, match="line 1: the graph has no vertex"):
        read_labels(*saved(tmp_path, content, list("abc")))
