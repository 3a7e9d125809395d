"""What every --plot shares, and maps of lines. matplotlib is optional, and loaded only here."""

import io
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from mpigraph.core.csr import Array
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
_BACKGROUND = "#c8c8c8"
_COLOURS = "magma_r"
_PALEST = 0.12  # of the colours; a paler line would vanish on white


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


def plot_map(path: str, features: Any, scores: Array, measure: str, junctions: Array | None = None) -> None:
    """`scores` are by row of the features; or by vertex, given the coordinates of those `junctions`."""
    import shapely
    from matplotlib import colormaps, colors
    from matplotlib.collections import LineCollection
    from matplotlib.ticker import FuncFormatter

    from mpigraph.interchange.geometry.ground import Ground

    parts, row = shapely.get_parts(features.shapes, return_index=True)
    is_line = shapely.get_dimensions(parts) == 1  # a layer may have other shapes too
    lines, row = [shapely.get_coordinates(part) for part in parts[is_line]], row[is_line]
    # Most scores are small beside the highest, so the colours follow their square roots.
    lowest, highest = (scores.min(), scores.max()) if len(scores) else (0, 1)
    is_skewed = 2 * np.count_nonzero(4 * scores < highest) > len(scores)
    scale = colors.PowerNorm(0.5 if is_skewed else 1, lowest, highest if highest > lowest else lowest + 1)
    palette = colors.ListedColormap(colormaps[_COLOURS](np.linspace(_PALEST, 1, 256)))
    fineness = float(np.clip(40 / np.sqrt(len(lines) + 1), 0.3, 1.5))
    with figure(path, 9, 8) as drawing:
        axes = drawing.subplots()
        if junctions is None:
            order = np.argsort(scores[row], kind="stable")
            values = scores[row[order]]
            widths = fineness * (0.8 + (4 if is_skewed else 0.5) * scale(values))  # or they would merge
            drawn = LineCollection(
                [lines[it] for it in order], array=values, cmap=palette, norm=scale, lw=widths
            )
            axes.add_collection(drawn)
        else:
            order = np.argsort(scores, kind="stable")
            axes.add_collection(LineCollection(lines, colors=_BACKGROUND, lw=fineness, zorder=0))
            sizes = fineness**2 * (4 + 10 * scale(scores[order]))
            drawn = axes.scatter(*junctions[order].T, sizes, scores[order], cmap=palette, norm=scale, lw=0)
        axes.autoscale()
        crs = Ground(features.crs).crs
        axes.set_aspect(1 / np.cos(np.radians(np.mean(axes.get_ylim()))) if crs and crs.is_geographic else 1)
        axes.set_axis_off()
        drawing.colorbar(drawn, ax=axes, label=measure, shrink=0.6, format=FuncFormatter(plain_number))
