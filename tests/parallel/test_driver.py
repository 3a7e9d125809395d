"""The driver and its sinks, on kernels that are too simple to be wrong."""

import time

import numpy as np
import pytest

from mpigraph import InputError
from mpigraph.engine import Plan
from mpigraph.parallel import sinks
from mpigraph.parallel.driver import Driver, Work
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.sinks import RowSink, SlotMap
from mpigraph.parallel.sums import ExactSums
from mpigraph.parallel.team import PeerError, team_of
from tests.conftest import WORLD

pytestmark = pytest.mark.mpi


@pytest.fixture
def team(comm):
    with team_of(comm) as team:
        yield team


def singly(count):
    return np.c_[:count, 1 : count + 1]


def added_up(driver, kernel, count, size, inputs=None):
    ledger = Ledger(ExactSums(size))
    driver.add_up(Work(kernel, inputs, singly(count)), ledger, driver.progress)
    assert ledger.count() == count
    return ledger.results.floats()


def marking(amount):
    return lambda first, _: (np.array([first]), np.array([amount], float))


def failing(_):
    return lambda first, _: (np.array([0 // (first - 7)]), np.ones(1))


def slow_on_rank_0(_):
    def work(*_):
        time.sleep(0.5 if WORLD.is_root and WORLD.size > 1 else 0)
        return np.array([WORLD.rank]), np.ones(1)

    return work


def powers(_):
    return lambda first, last: np.arange(first, last)[:, None] ** np.arange(3.0)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("chunks", [0, 1, 2, 500])
def test_each_chunk_runs_once_with_the_inputs_of_its_step(team, threads, chunks):
    driver = Driver(team, threads)
    found = driver.lead(lambda: [added_up(driver, marking, chunks, chunks, it).tolist() for it in (1, 1, 2)])
    assert found == ([[it] * chunks for it in (1, 1, 2)] if team.is_root else None)


def test_others_take_over_the_share_of_a_slow_rank(team):
    driver = Driver(team)
    by_rank = team.broadcast(driver.lead(lambda: added_up(driver, slow_on_rank_0, 120, team.size)))
    assert by_rank.sum() == 120 and (team.size == 1 or by_rank[0] < 20)


def test_a_failing_worker_fails_every_rank(team):
    driver = Driver(team, 2)
    with pytest.raises((ZeroDivisionError, PeerError)):
        driver.lead(lambda: added_up(driver, failing, 30, 1))


@pytest.mark.parametrize("steps", [0, 2])
def test_bad_input_between_steps_is_raised_on_every_rank(team, steps):
    driver = Driver(team)

    def job():
        for _ in range(steps):
            added_up(driver, marking, 5, 5, 1)
        raise InputError("line 3")

    with pytest.raises(InputError, match="line 3"):
        driver.lead(job)


@pytest.mark.parametrize("kernel", [marking, slow_on_rank_0])
def test_a_failing_progress_function_fails_every_rank(team, kernel):
    driver = Driver(team, progress=lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError if team.is_root else PeerError):
        driver.lead(lambda: added_up(driver, kernel, 9, 9, 1))


def test_each_column_of_sums_follows_the_routes():
    sums, into = ExactSums(6), ExactSums(4)
    sums.add(np.arange(6), np.array([1.0, 2, 3, 10, 20, 30]))
    SlotMap(3, np.array([0, 2, 2]), np.array([1, 1, 0])).merge(sums, into, columns=2)
    assert into.floats().tolist() == [3, 4, 30, 40]


@pytest.mark.parametrize("room", [50, 1 << 20])
def test_rows_reach_their_units(team, room, monkeypatch):
    monkeypatch.setattr(sinks, "_BYTES_IN_A_BUFFER", room)
    driver, units, entries = (
        Driver(team, 2, tell_plan=id),
        np.random.default_rng(1).permutation(120)[:100],
        [],
    )
    rows = RowSink(Ledger(np.zeros((120, 3))), units)
    enter = rows.enter
    rows.enter = lambda *results: entries.append(enter(*results))
    driver.lead(lambda: driver.do(Plan(None, units, None, bounds=np.r_[:101:5]), powers, rows))
    if team.is_root:
        assert rows.ledger.results[units].tolist() == powers(None)(0, 100).tolist()
        assert rows.ledger.is_done(units).all() and rows.ledger.count() == 100
        assert (len(entries) > 3) == (room == 50)
