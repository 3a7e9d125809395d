"""What the tests of several packages share."""

from pathlib import Path

STORED = Path(__file__).parent / "data"
