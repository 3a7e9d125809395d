"""The picture of --plot: the matrix pattern before and after, fill in a second colour."""

from typing import Any

import numpy as np

from mpigraph.cli.plots import MAIN_COLOUR, SECOND_COLOUR, figure
from mpigraph.core.csr import Array
from mpigraph.hierarchy.fill import Elimination, filled_graph

_MOST_CELLS = 400  # a side; fewer than the pixels, so that no entry is lost


def plot_patterns(path: str, elimination: Elimination) -> None:
    from matplotlib.patches import Patch

    csr = elimination.csr
    filled, is_fill = filled_graph(elimination)
    with figure(path, 10, 5.5) as drawing:
        before, after = drawing.subplots(1, 2)
        _draw(before, csr.num_vertices, csr.tails(), csr.heads, np.zeros(len(csr.heads), bool))
        _draw(after, csr.num_vertices, filled.tails(), filled.heads, is_fill)
        before.set_title(f"In label order: {len(csr.heads) // 2:,} edges")
        after.set_title(f"In elimination order: {elimination.fill():,} fill edges")
        keys = [
            Patch(color=MAIN_COLOUR, label="entry of the matrix"),
            Patch(color=SECOND_COLOUR, label="fill"),
        ]
        drawing.legend(handles=keys, loc="outside lower center", ncols=2, frameon=False)


def _draw(axes: Any, size: int, rows: Array, columns: Array, is_fill: Array) -> None:
    from matplotlib.colors import ListedColormap

    size = max(size, 1)
    side = min(size, _MOST_CELLS)
    cell = (np.arange(size) * side // size).astype(np.int16)
    image = 2 * np.eye(side, dtype=np.uint8)
    for shade, chosen in ((1, is_fill), (2, ~is_fill)):
        image[cell[rows[chosen]], cell[columns[chosen]]] = shade
    colours = ListedColormap(["white", SECOND_COLOUR, MAIN_COLOUR])
    span = (0.5, size + 0.5, size + 0.5, 0.5)
    axes.imshow(
        np.maximum(image, image.T), cmap=colours, vmin=0, vmax=2, extent=span, interpolation="nearest"
    )
    axes.spines[:].set_visible(True)
    axes.locator_params(integer=True, nbins=6)
    axes.set(xlabel="column", ylabel="row")
