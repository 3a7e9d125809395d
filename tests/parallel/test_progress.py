from itertools import count
from types import SimpleNamespace

import pytest

from mpigraph.parallel import progress


@pytest.mark.parametrize("in_library", [False, True])
def test_the_time_left_does_not_count_preparation(in_library, monkeypatch, capsys):
    """A hundred seconds to prepare, then a hundred for each of five chunks."""
    clock, ticks = SimpleNamespace(monotonic=lambda: 0), count(0, 10)
    monkeypatch.setattr(progress, "time", clock)
    monkeypatch.setattr("tqdm.std.time", lambda: next(ticks))
    with progress.library_progress(in_library, "job") as show:
        show, shown = show or progress.ProgressMeter("job"), []
        for now, done, total in [(30, 0, 0), (100, 0, 5), (140, 0, 5), (200, 1, 5), (400, 3, 5)]:
            clock.monotonic = lambda now=now: now
            show(done, total)
            shown.append(capsys.readouterr().err)
    assert "00:30 elapsed, preparing" in shown[0] and "left" not in "".join(shown[:3])
    assert "03:20 elapsed, 06:40 left" in shown[3] and "06:40 elapsed, 03:20 left" in shown[4]
