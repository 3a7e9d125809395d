"""Writes estimates and comparisons as a table to read, as CSV, TSV or JSON, and as plots."""

import json
import math
from collections.abc import Sequence
from dataclasses import asdict
from operator import attrgetter
from typing import Any

import numpy as np

from mpigraph.cli.plots import MAIN_COLOUR, SECOND_COLOUR, figure
from mpigraph.core.host.files import packed_file
from mpigraph.core.weights import weight_text
from mpigraph.formats.catalog import extension
from mpigraph.formats.results import separator_for, write_table
from mpigraph.montecarlo.comparison import MEASURES, RandomComparison
from mpigraph.montecarlo.estimate import PathEstimate

_HEADER = (
    "size", "density", "runs", "empty", "mean distance", "std error", "95% interval", "variance",
    "mean vertices", "std error", "95% interval", "mean hops", "connected",
)  # fmt: skip
_PANELS = {
    "mean distance": ("mean_distance", "distance_low", "distance_high"),
    "mean vertices on a path": ("mean_vertices", "vertices_low", "vertices_high"),
    "share of pairs connected": ("connected_share", "connected_low", "connected_high"),
}
_FIGURES = ("observed", "mean", "spread", "ratio", "z_score", "p_value")
_MOST_BARS = 30


def records(estimates: Sequence[PathEstimate]) -> list[dict[str, Any]]:
    return [for_json(asdict(row)) for row in estimates]


def for_json(figures: dict[str, float]) -> dict[str, Any]:
    """JSON has no `nan`."""
    return {name: None if math.isnan(value) else value for name, value in figures.items()}


def write_estimates(path: str, estimates: Sequence[PathEstimate]) -> None:
    write_records(path, records(estimates), [_HEADER, *map(_cells, estimates)])


def write_records(path: str, rows: list[dict[str, Any]], to_read: Sequence[Sequence[str]]) -> None:
    """In full; or, if the name is not that of a table or of JSON, the rounded cells `to_read`."""
    if separator_for(path) != " ":
        write_table(path, list(rows[0]), [[_in_full(row[name]) for row in rows] for name in rows[0]])
        return
    text = json.dumps(rows, indent=2) if extension(path) == ".json" else _aligned(to_read)
    with packed_file(path) as file:
        file.write(f"{text}\n".encode())


def _in_full(value: Any) -> str:
    return value if isinstance(value, str) else "" if value is None else weight_text(value, 0)


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)


def _cells(row: PathEstimate) -> tuple[str, ...]:
    distance, *of_distance = _with_error(
        row.mean_distance, row.standard_error, row.distance_low, row.distance_high
    )
    error = row.vertices_standard_error
    return (
        *(weight_text(number, 0) for number in (row.size, row.density, row.runs, row.empty_runs)),
        distance,
        *of_distance,
        "-" if math.isnan(row.variance) else f"{row.variance:.4g}",
        *_with_error(row.mean_vertices, error, row.vertices_low, row.vertices_high),
        _rounded(row.mean_hops, error),
        f"{100 * row.connected_share:.6g}%",
    )


def _with_error(mean: float, error: float, low: float, high: float) -> tuple[str, str, str]:
    if math.isnan(error):
        return _rounded(mean, error), "-", "-"
    return (
        _rounded(mean, error),
        f"{error:#.2g}" if error else "0",
        f"{_rounded(low, error)}..{_rounded(high, error)}",
    )


def _rounded(value: float, error: float) -> str:
    """Down to the second digit of the error, and to at least four digits."""
    if math.isnan(value):
        return "-"
    if not (error > 0 and value):
        return f"{value:.6g}"
    digits = math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 2
    return f"{value:#.{min(max(digits, 4), 15)}g}".removesuffix(".")


def plot_estimates(path: str, estimates: Sequence[PathEstimate], weights: tuple[float, float]) -> None:
    with figure(path, 11, 3.9) as drawing:
        drawing.suptitle(
            f"Shortest paths in random graphs, weights {weights[0]:g} to {weights[1]:g}, with 95% intervals"
        )
        panels = drawing.subplots(1, len(_PANELS), sharex=True)
        for axes, (title, names) in zip(panels, _PANELS.items(), strict=True):
            for size in sorted({row.size for row in estimates}):
                points = sorted(attrgetter("density", *names)(row) for row in estimates if row.size == size)
                densities, means, _, _ = zip(*points, strict=True)
                bars = [
                    [abs(mean - low) for _, mean, low, _ in points],
                    [abs(high - mean) for _, mean, _, high in points],
                ]
                axes.errorbar(
                    densities, means, bars, marker="o", markersize=3, capsize=4, label=f"size {size:,}"
                )
            axes.set(xlabel="density", ylabel=title)
        panels[-1].set_ylim(0, 1.05)
        panels[0].legend(frameon=False)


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
