"""One chart of the ratios on the benchmarks' pages. It measures nothing itself."""

from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

_FASTER, _SLOWER = "#1f6fb2", "#c8442b"
_RATIO = "times faster"


class Line(NamedTuple):
    label: str
    page: str
    tables: tuple[str, ...]  # how their headings start


_LINES = [
    Line("Betweenness: roads and meshes (igraph)", "roads", ("Against igraph",)),
    Line("Betweenness: social networks (igraph)", "brandes", ("Against igraph",)),
    Line("Betweenness: weighted small worlds (igraph)", "worlds", ("Against igraph",)),
    Line("Closeness (igraph)", "closeness", ("Against igraph",)),
    Line("Tables of distances (SciPy)", "distances", ("Against SciPy",)),
    Line("Communities (igraph)", "communities", ("Against igraph",)),
    Line("Small and light jobs (igraph)", "kinds", ("Small and light",)),
    Line("Shortest paths from one source (SciPy)", "sssp", ("One rank against", "Awkward")),
    Line("The worst small graphs (igraph)", "kinds", ("The worst ratios", "The worst at")),
    Line("The worst small matrices (SciPy)", "distances", ("Small matrices",)),
]


def ratios(page: str, heading: str) -> list[float]:
    """The peer's time over ours, for each row of the table under this heading."""
    (section,) = (it for it in page.split("\n## ") if it.startswith(heading))
    header, _, *rows = (
        line.strip("| ").split(" | ") for line in section.splitlines() if line.startswith("|")
    )
    return [_number(row[header.index(_RATIO)]) for row in rows]


def _number(cell: str) -> float:
    return float(cell.split()[0].replace(",", ""))


def draw(folder: Path) -> None:
    """Writes overview.png, with a line for each page that the folder has."""
    from matplotlib.figure import Figure

    found = {
        line.label: [it for table in line.tables for it in ratios(path.read_text(encoding="utf-8"), table)]
        for line in _LINES
        if (path := folder / f"{line.page}.md").exists()
    }
    if not found:
        return
    labels = sorted(found, key=lambda label: median(found[label]))
    figure = Figure(figsize=(9, 1.1 + 0.34 * len(labels)), layout="constrained")
    axes = figure.subplots()
    for height, label in enumerate(labels):
        values = np.array(found[label])
        colours = np.where(values < 1, _SLOWER, _FASTER)
        axes.scatter(values, np.full(len(values), height), c=colours, s=42, alpha=0.7, linewidths=0, zorder=3)
    axes.axvline(1, color="black", linewidth=0.8)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}×")
    axes.set_xlabel("times as fast as the program in brackets, on one core; a dot is one job")
    axes.set_yticks(range(len(labels)), labels)
    axes.tick_params(axis="y", length=0)
    axes.grid(color="0.9")
    axes.spines[["left", "top", "right"]].set_visible(False)
    figure.savefig(folder / "overview.png", dpi=110)


if __name__ == "__main__":
    draw(Path("docs/benchmarks"))
