from fractions import Fraction

import numpy as np
import pytest

from mpigraph import InputError
from mpigraph.parallel import team as team_module
from mpigraph.parallel.sums import ExactSums
from mpigraph.parallel.team import team_of


@pytest.fixture
def team(comm):
    with team_of(comm) as team:
        yield team


def test_sums_are_exact_in_any_order():
    values = np.random.default_rng(1).random(500) * np.logspace(-15, 15, 500)
    for order in (values, values[::-1].copy()):
        sums = ExactSums(1)
        sums.add(np.zeros(500, np.int64), order)
        assert sums.fraction(0) == sum(map(Fraction, values))


@pytest.mark.parametrize("value", [-1.0, np.nan, np.inf, 2.0**62])
def test_sums_refuse_what_they_cannot_hold(value):
    with pytest.raises(OverflowError):
        ExactSums(1).add(np.zeros(1, np.int64), np.array([value]))


@pytest.mark.mpi
def test_allreduce_carries_between_limbs(team):
    values = [np.nextafter(1.0, 0), 2.0**-62 - 2.0**-110, 1e15 + 0.75]
    sums = ExactSums(3)
    sums.add(np.arange(3), np.array(values))
    sums.allreduce(team)
    assert [sums.fraction(place) for place in range(3)] == [Fraction(value) * team.size for value in values]


@pytest.mark.mpi
def test_arrays_travel_in_pieces(team, monkeypatch):
    monkeypatch.setattr(team_module, "PIECE_BYTES", 40)
    sent = {"numbers": np.arange(101), "none": np.empty(0), "name": "x"}
    received = team.broadcast(sent if team.is_root else None)
    np.testing.assert_equal(received, sent)
    np.testing.assert_equal(team.allreduce(np.arange(33)), np.arange(33) * team.size)


@pytest.mark.mpi
def test_bad_input_on_the_root_is_raised_everywhere(team):
    def refuse():
        raise InputError("line 3")

    with pytest.raises(InputError, match="line 3"):
        team.on_root(refuse)


@pytest.mark.mpi
def test_rank_0_gathers_arrays_of_any_length(team, monkeypatch):
    monkeypatch.setattr(team_module, "PIECE_BYTES", 40)
    arrays = [np.arange(12.0 * rank).reshape(-1, 3) for rank in range(team.size)]
    np.testing.assert_equal(team.gather(arrays[team.rank]), arrays if team.is_root else [])
    assert team.joined([team.rank] * team.rank).tolist() == [r for r in range(team.size) for _ in range(r)]
