"""A --plot of scores on the lines that they were computed from."""

from typing import Any

import numpy as np

from mpigraph.cli.plots import figure, plain_number
from mpigraph.core.csr import Array

_BACKGROUND = "#c8c8c8"
_COLOURS = "magma_r"
_PALEST = 0.12  # of the colours; a paler line would vanish on white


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
            widths = fineness * (0.8 + 4 * scale(values))
            drawn = LineCollection(
                [lines[it] for it in order], array=values, cmap=palette, norm=scale, lw=widths
            )
            axes.add_collection(drawn)
        else:
            order = np.argsort(scores, kind="stable")
            axes.add_collection(LineCollection(lines, colors=_BACKGROUND, lw=fineness, zorder=0))
            sizes = fineness**2 * (6 + 25 * scale(scores[order]))
            drawn = axes.scatter(*junctions[order].T, sizes, scores[order], cmap=palette, norm=scale, lw=0)
        axes.autoscale()
        crs = Ground(features.crs).crs
        axes.set_aspect(1 / np.cos(np.radians(np.mean(axes.get_ylim()))) if crs and crs.is_geographic else 1)
        axes.set_axis_off()
        drawing.colorbar(drawn, ax=axes, label=measure, shrink=0.6, format=FuncFormatter(plain_number))
