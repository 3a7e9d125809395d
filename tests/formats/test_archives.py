"""zip and tar archives, laid out as the collections publish them."""

import gzip
import io
import tarfile
import zipfile

import pytest

from mpigraph import InputError
from mpigraph.formats.source import stream
from tests.support import edges_of

GRAPH, OTHER = b"1 2\n2 3\n", b"7 8\n"
MTX = b"%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n2 3\n"


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def tarred(packer):
    def pack(members):
        file = io.BytesIO()
        with tarfile.open(fileobj=file, mode=f"w:{packer}") as archive:
            for name, content in members.items():
                entry = tarfile.TarInfo(name)
                entry.size = len(content)
                archive.addfile(entry, io.BytesIO(content))
        return file.getvalue()

    return pack


each_archive = pytest.mark.parametrize("pack", [zipped, *map(tarred, ["", "gz", "bz2", "xz"])])


@each_archive
@pytest.mark.parametrize(
    "members",
    [
        {"g.txt": GRAPH, "README.txt": OTHER, "__MACOSX/._g.txt": OTHER},
        {
            "git/git_edges.csv": GRAPH,
            "git/git_target.csv": OTHER,
            "git/git_features.json": b"{}",
            "git/citing.txt": b"",
        },
        {
            "k/README.k": OTHER,
            "k/meta.k": OTHER,
            "k/out.k": b"% asym\n" + GRAPH,
            "k/ent.k.person.name": OTHER,
        },
        {"m/m.mtx": MTX, "m/m_b.mtx": OTHER, "m/m_nodename.txt": OTHER},
        {"readme.html": b"<html>", "n.edges": GRAPH, "n.node_labels": OTHER},
        {"g.txt.gz": gzip.compress(GRAPH)},
    ],
    ids=["plain", "SNAP", "KONECT", "SuiteSparse", "Network Repository", "packed twice"],
)
def test_the_one_graph_is_taken_and_nothing_is_unpacked(read, tmp_path, pack, members):
    assert set(edges_of(read(pack(members), "download").graph)) == {(1, 2), (2, 3)}
    assert [path.name for path in tmp_path.iterdir()] == ["download"]


@each_archive
def test_several_graphs_are_listed_and_one_can_be_named(read, pack):
    content = pack({"d/a.mtx": MTX, "d/b c.txt": OTHER, "d/bad.txt": b"1 2\n3\n"})
    with pytest.raises(InputError, match=r"--member with one of: d/a\.mtx, 'd/b c\.txt', d/bad\.txt"):
        read(content)
    for name in ("d/b c.txt", "b c.txt"):
        assert edges_of(read(content, member=name).graph) == {(7, 8): None}
    for name, words in (("bad.txt", r"in\.txt/d/bad\.txt, line 2"), ("z", "no member is named 'z'")):
        with pytest.raises(InputError, match=words):
            read(content, member=name)
    with pytest.raises(InputError, match="no archive"):
        read(GRAPH, member="a")


@each_archive
def test_a_cut_archive_is_refused(read, pack):
    content = pack({"g.txt": b"".join(b"%d %d\n" % (n, n * n) for n in range(9000))})
    with pytest.raises(InputError, match="damaged or cut short"):
        read(content[: len(content) // 2])


@pytest.mark.parametrize("pack", [zipped, tarred("gz"), lambda members: gzip.compress(*members.values(), 1)])
def test_what_would_not_fit_in_memory_is_refused(read, monkeypatch, pack):
    monkeypatch.setattr(stream, "usable_memory", lambda: 2**25)
    with pytest.raises(InputError, match="too large for 32 MiB of memory"):
        read(pack({"g.txt": b"1 2\n" * 5_000_000}))


@each_archive
@pytest.mark.parametrize("name", ["patent_citation.csv", "citation.txt", "cite.edges", "driver_license.tsv"])
def test_a_table_is_no_paper_whatever_its_name(read, pack, name):
    with pytest.raises(InputError, match=f"--member with one of: {name}, other.csv"):
        read(pack({name: GRAPH * 3, "other.csv": OTHER}))
    paper = b"@article{one,\n  title={A graph, and more},\n  year={2020}\n}\n"
    assert read(pack({name: GRAPH, "CITATION": paper, "LICENSE.txt": b"Free to use.\n"})).graph.num_edges == 2


@each_archive
@pytest.mark.parametrize("member", [None, "edges.txt", "./edges.txt"])
def test_a_member_may_start_with_the_current_folder(read, pack, member):
    assert read(pack({"./edges.txt": GRAPH, "./.hidden": OTHER}), member=member).graph.num_edges == 2
