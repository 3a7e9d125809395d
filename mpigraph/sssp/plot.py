"""Draws the distribution of distances."""

import math

import numpy as np

from mpigraph.cli.plots import MAIN_COLOUR, SECOND_COLOUR, figure, plain_log_ticks
from mpigraph.core.csr import Array

_BARS = 60


def plot_distances(path: str, distances: Array, title: str) -> None:
    """A histogram of finite distances, on a logarithmic axis if a few would squeeze the rest into one bar."""
    with figure(path, 7, 4.2) as drawing:
        from matplotlib.ticker import MaxNLocator

        axes = drawing.subplots()
        low, median, high = np.quantile(distances, [0, 0.5, 1], method="lower").astype(float).tolist()
        edges: Array
        if low >= 0 and 0 < median < high / 200:
            distances = distances[distances > 0]
            edges = np.geomspace(distances.min(), high, _BARS + 1)
            axes.set_xscale("log")
            plain_log_ticks(axes.xaxis)
            axes.set_xlabel("distance (zeros left out)")
        else:
            edges = np.linspace(low, high if high > low else low + 1, _BARS + 1)
            if distances.dtype.kind == "i":  # whole bars, or rounding would draw a comb
                step = math.ceil((high - low + 1) / _BARS)
                edges = low - 0.5 + float(step) * np.arange((high - low) // step + 2)
                axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
            axes.set_xlabel("distance")
        axes.hist(distances, edges, color=MAIN_COLOUR, edgecolor="white", linewidth=0.5)
        axes.axvline(median, color=SECOND_COLOUR, label=f"median {median:.6g}")
        axes.yaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
        axes.set(ylabel="vertices", title=title)
        axes.legend(frameon=False)
