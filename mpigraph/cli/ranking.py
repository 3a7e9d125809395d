"""The highest scores: for --top, and for a --plot of them by name, beside the spread of all."""

import numpy as np

from mpigraph.cli.plots import MAIN_COLOUR, figure, plain_log_ticks, plain_number
from mpigraph.core.csr import Array
from mpigraph.formats.results import number_cells

_PRINTED_ALIKE = 2e-11  # scores that differ by a greater share differ in print too
_SHOWN = 20
_LONGEST_NAME = 36


def best_first(scores: Array, count: int) -> Array:
    """Ranks what is printed, or rounding noise would decide between equal scores."""
    candidates = np.arange(len(scores))
    if 0 < count < len(scores):
        last = -np.partition(-scores, count - 1)[count - 1]
        if np.isfinite(last):
            candidates = np.flatnonzero(scores >= last - abs(last) * _PRINTED_ALIKE)
    values, which = np.unique(scores[candidates], return_inverse=True)
    printed = np.fromiter(map(float, number_cells(values)), float)[which]
    best: Array = candidates[np.argsort(-printed, kind="stable")[:count]]
    return best


def plot_scores(path: str, labels: Array, scores: Array, noun: str, measure: str) -> None:
    """`labels` has a row for each score: one label, or an edge's two."""
    best = best_first(scores, _SHOWN)
    names = [" – ".join(" ".join(str(label).split()) for label in row) for row in labels[best]]
    with figure(path, 11, 5) as drawing:
        top, spread = drawing.subplots(1, 2)
        top.barh(range(len(best)), scores[best], color=MAIN_COLOUR)
        top.set_yticks(range(len(best)), [_shortened(name) for name in names])
        top.invert_yaxis()
        top.set(title=f"The {len(best)} highest of {len(scores):,} {noun}", xlabel=measure, xlim=(0, None))
        top.margins(y=0.01)
        top.locator_params(axis="x", nbins=5)
        top.xaxis.set_major_formatter(plain_number)

        positive = scores[scores > 0]
        zeros, bins = len(scores) - len(positive), int(np.clip(2 * np.sqrt(len(positive)), 5, 40))
        if len(positive) and positive.max() > 100 * positive.min():
            spread.hist(positive, np.geomspace(positive.min(), positive.max(), bins + 1), color=MAIN_COLOUR)
            spread.set_xscale("log")
            plain_log_ticks(spread.xaxis)
        elif len(positive):
            spread.hist(positive, bins, color=MAIN_COLOUR)
        spread.locator_params(axis="y", integer=True)
        title = f"All scores but the {zeros:,} that are 0" if zeros else "All scores"
        spread.set(title=title, xlabel=measure, ylabel=noun)


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
