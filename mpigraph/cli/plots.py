"""What every --plot shares. matplotlib is optional, and loaded only here."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from mpigraph.core.files import whole_file
from mpigraph.errors import InputError, file_error

MAIN_COLOUR = "#1f6fb2"
SECOND_COLOUR = "#e07b10"
_KINDS = ("png", "svg", "pdf")
_STYLE = {
    "text.parse_math": False,  # labels are plain text, dollar signs and all
    "axes.formatter.use_mathtext": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "savefig.dpi": 130,
}


def check_plot(path: str) -> None:
    if _kind(path) not in _KINDS:
        raise file_error(path, "a plot's name must end in .png, .svg or .pdf")
    if find_spec("matplotlib") is None:
        raise InputError("--plot needs matplotlib: pip install matplotlib")


@contextmanager
def figure(path: str, width: float, height: float) -> Iterator[Any]:
    """A matplotlib figure, in inches, that is saved when the block ends."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context(_STYLE):
        drawing = Figure(figsize=(width, height), layout="constrained")
        yield drawing
        with whole_file(path) as file:
            drawing.savefig(file, format=_kind(path))


def plain_log_ticks(axis: Any) -> None:
    """Label a logarithmic axis without math text, which is switched off."""
    from matplotlib.ticker import FuncFormatter, NullFormatter

    axis.set_major_formatter(
        FuncFormatter(lambda value, _: f"{value:,.0f}" if 1 <= value < 1e6 else f"{value:g}")
    )
    axis.set_minor_formatter(NullFormatter())


def _kind(path: str) -> str:
    return Path(path).suffix[1:].lower()
