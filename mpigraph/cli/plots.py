"""What every --plot shares. matplotlib is optional, and loaded only here."""

import io
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from mpigraph.core.host.files import whole_file
from mpigraph.errors import InputError, file_error

MAIN_COLOUR = "#1f6fb2"
SECOND_COLOUR = "#e07b10"
_KINDS = ("png", "svg", "pdf")
_STYLED = re.compile("bold|italic|oblique|light|thin|black", re.IGNORECASE).search
_NOT_XML = re.compile(rb"[\0-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")  # which a label may hold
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
        _find_fonts(drawing, path)
        with whole_file(path) as file, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            drawing.savefig(image := io.BytesIO(), format=_kind(path))
            is_xml = _kind(path) == "svg"
            file.write(_NOT_XML.sub(b"?", image.getvalue()) if is_xml else image.getvalue())


def _find_fonts(drawing: Any, path: str) -> None:
    """Give the texts further installed fonts for the characters that the usual one lacks."""
    from matplotlib import font_manager, rcParams
    from matplotlib.text import Text

    def characters_of(file: str) -> set[str]:
        return set(map(chr, font_manager.get_font(file).get_charmap()))

    texts = drawing.findobj(Text)
    lacking = {mark for text in texts for mark in text.get_text() if mark.isprintable()}
    lacking -= characters_of(font_manager.findfont(font_manager.FontProperties()))
    families = list(rcParams["font.family"])
    # matplotlib's own list of fonts is a cache, which may be older than the font.
    files = (
        sorted(font_manager.findSystemFonts(), key=lambda it: (_STYLED(it) is not None, it))
        if lacking
        else []
    )
    for file in files:
        with suppress(OSError, RuntimeError):  # such as a font of bitmaps
            if lacking and (found := lacking & characters_of(file)):
                font_manager.fontManager.addfont(file)
                families.append(font_manager.get_font(file).family_name)
                lacking -= found
    for text in texts if files else []:
        text.set_fontfamily(families)
    if lacking:
        shown = " ".join(sorted(lacking)[:8]) + " ..." * (len(lacking) > 8)
        advice = "install one for that script, such as Noto"
        print(f"warning: no installed font has {shown}, so {path} shows boxes; {advice}", file=sys.stderr)


def plain_number(value: float, _: object) -> str:
    return f"{value:,.0f}" if 1000 <= value < 1e9 else f"{value:g}"


def plain_log_ticks(axis: Any) -> None:
    """Label a logarithmic axis without math text, which is switched off."""
    from matplotlib.ticker import FuncFormatter, NullFormatter

    axis.set_major_formatter(FuncFormatter(plain_number))
    axis.set_minor_formatter(NullFormatter())


def _kind(path: str) -> str:
    return Path(path).suffix[1:].lower()
