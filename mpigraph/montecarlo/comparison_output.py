"""Writes a comparison with random graphs as a table to read, as CSV, TSV or JSON, and as a plot."""

import math
from typing import Any

import numpy as np

from mpigraph.cli.plots import MAIN_COLOUR, SECOND_COLOUR, figure
from mpigraph.montecarlo.comparison import MEASURES, RandomComparison
from mpigraph.montecarlo.output import for_json, write_records

_FIGURES = ("observed", "mean", "spread", "ratio", "z_score", "p_value")
_MOST_BARS = 30


def small_world_index(found: RandomComparison) -> float:
    """Humphries and Gurney's (2008): above 1 if the clustering gains more on chance than the distances do."""
    ratios = found.ratios
    return ratios["clustering"] / ratios["mean_distance"] if ratios["mean_distance"] else math.nan


def comparison_records(found: RandomComparison) -> list[dict[str, Any]]:
    """One for each measure, and one for the index, which has only a value."""
    by_figure = (found.observed, found.means, found.spreads, found.ratios, found.z_scores, found.p_values)
    figures = {name: [it[name] for it in by_figure] for name in MEASURES}
    figures["small_world_index"] = [small_world_index(found), *[math.nan] * (len(_FIGURES) - 1)]
    of_runs = {
        "runs": len(found.connected),
        "disconnected_runs": int(np.sum(found.connected < 1)),
        "observed_connected": found.observed_connected,
        "mean_connected": float(found.connected.mean()),
        "seed": found.seed,
    }
    return [
        {"measure": name, **for_json(dict(zip(_FIGURES, values, strict=True))), **of_runs}
        for name, values in figures.items()
    ]


def write_comparison(path: str, records: list[dict[str, Any]]) -> None:
    header = ("measure", "observed", "random mean", "spread", "ratio", "z-score", "p-value")
    rows = [
        (row["measure"], *("-" if row[it] is None else f"{row[it]:.4g}" for it in _FIGURES))
        for row in records
    ]
    write_records(path, records, [header, *rows])


def plot_comparison(path: str, found: RandomComparison, keep: str) -> None:
    with figure(path, 11, 3.6) as drawing:
        kept = "degrees" if keep == "degrees" else "number of edges"
        index = small_world_index(found)
        drawing.suptitle(
            f"The graph against {len(found.connected):,} random ones with the same {kept}"
            + f": small-world index {index:.3g}" * (not math.isnan(index))
        )
        panels = drawing.subplots(1, len(MEASURES))
        for axes, name in zip(panels, MEASURES, strict=True):
            runs, observed = found.samples[name][~np.isnan(found.samples[name])], found.observed[name]
            is_varied = found.spreads[name] > 0
            counts, ends = (
                np.histogram(runs, min(math.isqrt(len(runs)) + 1, _MOST_BARS))
                if is_varied
                else ([len(runs)], [runs[:1].sum()] * 2)
            )
            # The outline keeps the runs in sight where they are a sliver of the axis.
            axes.stairs(counts, ends, fill=True, color=MAIN_COLOUR, label="random graphs")
            axes.stairs(counts, ends, color=MAIN_COLOUR, linewidth=2)
            axes.axvline(observed, color=SECOND_COLOUR, linewidth=2, label="observed")
            axes.set_xlabel(name.replace("_", " "))
            axes.locator_params(axis="x", nbins=5)
            axes.use_sticky_edges = False
            axes.set_ylim(bottom=0)
            axes.autoscale_view()
        panels[0].set_ylabel("runs")
        panels[0].legend(frameon=False)
