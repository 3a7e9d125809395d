"""Matrix sums against brute force."""

import time
from itertools import pairwise, permutations

import numpy as np
import pytest

from mpigraph import InputError, max_sum
from mpigraph.maxsum import sums
from mpigraph.maxsum.matrix_file import read_matrix
from scripts.launch import run

KNIGHT = [(1, 2), (2, 1), (-1, 2), (-2, -1), (1, -2)]
ALLOWED = [
    ("right-down", lambda down, right: (down, right) in ((0, 1), (1, 0))),
    ("orthogonal", lambda down, right: abs(down) + abs(right) == 1),
    ("king", lambda down, right: max(abs(down), abs(right)) == 1),
    ("row-column", lambda down, right: down == 0 or right == 0),
    (KNIGHT, lambda down, right: (down, right) in KNIGHT),
    ("-1,0; (1,1)", lambda down, right: (down, right) in ((-1, 0), (1, 1))),
]


def sums_by_ends(matrix, allowed):
    """The best sum for each first and last cell, over all sets of cells that a path can cover."""
    cells = list(np.ndindex(matrix.shape))
    moves = {
        one: [other for other in cells if allowed(other[0] - one[0], other[1] - one[1])] for one in cells
    }
    best, paths = {}, {(cell, cell, frozenset([cell])) for cell in cells}
    while paths:
        for first, last, used in paths:
            total = sum(matrix.item(cell) for cell in used)
            best[first, last] = max(best.get((first, last), total), total)
        paths = {
            (first, to, used | {to}) for first, last, used in paths for to in moves[last] if to not in used
        }
    return best


@pytest.mark.parametrize(("rule", "allowed"), ALLOWED)
@pytest.mark.parametrize("shape", [(1, 1), (1, 5), (4, 2), (3, 3), (2, 5)])
@pytest.mark.parametrize("highest", [0, 10])
def test_path_rules(rule, allowed, shape, highest):
    matrix = np.random.default_rng(sum(shape)).integers(-9, highest, shape)
    best, corner = sums_by_ends(matrix, allowed), (shape[0] - 1, shape[1] - 1)
    for first, last in (
        (None, None),
        ((0, 0), None),
        (None, (0, 0)),
        ((0, 0), corner),
        (corner, (0, 0)),
        (corner, corner),
    ):
        sums = [total for ends, total in best.items() if first in (None, ends[0]) and last in (None, ends[1])]
        found = max_sum(matrix, rule=rule, from_=first, to=last)
        if not sums:
            assert found is None
            continue
        assert found.proven and found.total == max(sums) == sum(matrix[cell] for cell in set(found.cells))
        assert all(allowed(two[0] - one[0], two[1] - one[1]) for one, two in pairwise(found.cells))
        assert first in (None, found.cells[0]) and last in (None, found.cells[-1])


@pytest.mark.parametrize("seed", range(3))
def test_orthogonal_where_the_bounds_matter(seed):
    matrix = np.random.default_rng(seed).integers(-50, 60, (4, 4))
    assert max_sum(matrix, rule="orthogonal").total == max(sums_by_ends(matrix, ALLOWED[1][1]).values())


@pytest.mark.parametrize("shape", [(1, 3), (3, 5), (5, 3), (4, 4)])
@pytest.mark.parametrize("offset", [0, 2**62])
def test_distinct(shape, offset):
    matrix = np.random.default_rng(1).integers(-99, 50, shape) + offset
    wide = (matrix if shape[0] <= shape[1] else matrix.T).tolist()
    choices = permutations(range(max(shape)), min(shape))
    found = max_sum(matrix, rule="distinct")
    assert found.total == max(sum(map(list.__getitem__, wide, columns)) for columns in choices)
    assert found.total == sum(matrix.item(cell) for cell in found.cells)


def test_sums_pass_64_bits_and_bad_arguments_do_not():
    assert max_sum([[2**63 - 1] * 3] * 2, rule="king").total == 6 * (2**63 - 1)
    for matrix in ([], [[]], [[1, 2], [3]], [[1.5]], [["1"]], [[2**63]], np.array([[np.nan]])):
        with pytest.raises(InputError):
            max_sum(matrix)
    for options in ({"rule": "up"}, {"rule": [(0, 0)]}, {"to": (2, 0)}, {"rule": "distinct", "to": (0, 0)}):
        with pytest.raises(InputError):
            max_sum([[1]], **options)


@pytest.mark.parametrize(
    "content",
    [
        b"1;-2;3\n4;5;6",
        b"\xef\xbb\xbf1, -2, 3\r\n,,\r\n4, 5, 6\r\n",
        b"# sums\n 1  -2 3\r4 5.0 +6\r",
        b'sep=;\n"1";"-2";"3,0";\n4;5;6;\n',
        "1\t-2\t3\n4\t5\t6\n".encode("utf-16"),
    ],
)
def test_matrices_as_people_save_them(tmp_path, content):
    (tmp_path / "m").write_bytes(content)
    assert read_matrix(tmp_path / "m").tolist() == [[1, -2, 3], [4, 5, 6]]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("1;2;3\n\n4;5\n7;8;9\n", "line 3: a ragged row"),
        ("1 2\n3 4 5\n", "line 2: a ragged row"),
        ("1;;3\n4;5;6\n", "line 1: .*empty"),
        ("1;2\n3;4,5\n", "line 2: .*not an integer"),
        ("1;2\n3;4,000\n", "line 2: 4,000"),
        ("1;2\n#DIV/0!;4\n", "line 2"),
        ("1;2\n3;nan\n", "line 2"),
        ("a;b\n1;2\n", "line 1: .*--skip-rows"),
        ("", "no matrix"),
    ],
)
def test_malformed_matrices(tmp_path, content, words):
    (tmp_path / "m").write_text(content)
    with pytest.raises(InputError, match=words):
        read_matrix(tmp_path / "m")


def test_the_command(tmp_path):
    rows = "7;53;183;439;863 497;383;563;79;973 287;63;343;169;583 627;343;773;959;943 767;473;103;699;303"
    (tmp_path / "m").write_text(rows.replace(" ", "\n"))
    shown = run("maxsum", tmp_path / "m", "--rule", "distinct", ranks=2).stdout
    assert shown == "total 3315\n0 4 863\n1 1 383\n2 2 343\n3 3 959\n4 0 767\n"
    assert run("maxsum", tmp_path / "m", "--from", "0,3", "--to", "1,4").stdout.startswith("total 2275\n")
    assert "no path" in run("maxsum", tmp_path / "m", "--from", "1,1", "--to", "0,0").stderr
    np.savetxt(tmp_path / "m", np.random.default_rng(1).integers(-99, 99, (20, 20)), "%d")
    assert run("maxsum", tmp_path / "m", "--rule", "king", "--time-limit", 0).stdout.startswith(
        "# not proven"
    )


def test_the_time_limit_counts_preparation(monkeypatch):
    now, build = [0.0], sums.move_graph

    def slow_build(*arguments):
        now[0] += 100
        return build(*arguments)

    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    monkeypatch.setattr(sums, "move_graph", slow_build)
    matrix = np.random.default_rng(1).integers(-99, 100, (5, 5))
    assert not sums.max_sum(matrix, rule="orthogonal", time_limit=99).proven
    assert sums.max_sum(matrix, rule="orthogonal", time_limit=101).proven
