"""The tests run on a dirty heap: memory that nobody has written holds a pattern, never zeros by luck."""

import numpy as np
import pytest

from scripts.dirty_heap import FRESH, HAS_GLIBC
from scripts.launch import finish, start

needs_glibc = pytest.mark.skipif(not HAS_GLIBC, reason="only glibc's allocator can be told to spoil memory")


@pytest.mark.parametrize("size", [8, 1000, *(pytest.param(it, marks=needs_glibc) for it in (5000, 1 << 22))])
def test_new_arrays_are_dirty(size):
    np.zeros(size, np.uint8)  # freed at once, so the next array may take its place
    assert (np.empty(size, np.uint8) == FRESH).all()


@needs_glibc
def test_so_are_those_of_a_command_that_a_test_starts():
    done = finish(start(["-c", "import numpy; print(*set(numpy.empty(1 << 20, 'u1').tolist()))"]))
    assert done.stdout.split() == [str(FRESH)]
