import pytest

from mpigraph.formats import load
from mpigraph.formats.options import ReadOptions, WeightUse


@pytest.fixture
def read(tmp_path):
    def loaded(content, name="in.txt", use=WeightUse.KEEP, **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return load(tmp_path / name, ReadOptions(**options), use)

    return loaded
