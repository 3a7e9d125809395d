"""From lines to a network: where they join, and what to do if they hardly do."""

import math
from collections.abc import Iterator
from contextlib import suppress
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.host.interrupts import OverBudget
from mpigraph.core.parts.components import weak_components
from mpigraph.core.rearrange import group_arcs
from mpigraph.errors import Guess, InputError
from mpigraph.interchange.geometry.lines import LineNetwork, Lines
from mpigraph.interchange.geometry.shared_points import inner_junctions, number_places

JOINS = ("ends", "points", "crossings")
_MOST_HEIGHT_APART = 2  # metres
_FRAGMENTED = 0.1  # of the junctions lie outside the largest component
_LINES_TRIED, _CROSSINGS_TRIED = 8000, 200_000
_TOLERANCES_TRIED = (0.01, 0.1, 1, 5, 20)  # metres
_WIDEST_GAP = 0.25  # of a typical line
_FEW_JOINED = 0.25  # of the fragments


class Joining(NamedTuple):
    join: str
    tolerance: Any

    def check(self) -> None:
        if not (isinstance(self.join, str) and self.join in JOINS):
            raise InputError(f"join must be one of {', '.join(JOINS)}, not {self.join!r}")
        if not (isinstance(self.tolerance, Real) and 0 <= float(self.tolerance) < np.inf):
            raise InputError(f"tolerance must be a number of at least 0, not {self.tolerance!r}")


class _Parts(NamedTuple):
    components: int
    astray: float  # of the length of the lines, the share outside the largest component


def network_of(lines: Lines, joining: Joining, most_crossings: float = math.inf) -> LineNetwork:
    """The ends of the lines are numbered first, in their order, and the junctions within lines after them."""
    if joining.join == "crossings":
        from mpigraph.interchange.geometry.crossings import with_crossings

        lines = with_crossings(lines, most_crossings)
    place, places = number_places(lines.points)
    cuts = np.empty(0, np.int64) if joining.join == "ends" else inner_junctions(place, places, lines.starts)
    points = np.concatenate([lines.end_points.ravel(), cuts])
    first_visit = np.empty(places, np.int64)
    first_visit[place[points[::-1]]] = np.arange(len(points))[::-1]
    visit = first_visit[place[points]]
    is_first = visit == np.arange(len(points))
    junction = (np.cumsum(is_first, dtype=np.int32) - 1)[visit]
    coordinates = lines.points.take(points[is_first], 0)[:, :2]
    pieces, line = lines.cut(cuts)
    ends = junction[: 2 * len(lines.row)].reshape(-1, 2)[line]
    before_cut = np.flatnonzero(line[:-1] == line[1:])
    ends[before_cut, 1] = ends[before_cut + 1, 0] = junction[2 * len(lines.row) :]
    network = LineNetwork(pieces, ends, np.ascontiguousarray(coordinates))
    if not joining.tolerance or not len(coordinates):
        return network
    from mpigraph.interchange.geometry.gaps import without_gaps

    network = network._replace(lines=pieces._replace(ground=pieces.ground.around(pieces.points)))
    return without_gaps(network, float(joining.tolerance), joins_lines=joining.join != "ends")


def height_warnings(network: LineNetwork, joining: Joining) -> list[str]:
    """A bridge may share a point with the road below it."""
    lines, count = network.lines, len(network.coordinates)
    if lines.points.shape[1] < 3:
        return []
    heights = lines.points[lines.end_points, 2]
    lowest = np.full(count, np.inf)
    highest = np.full(count, -np.inf)
    np.fmin.at(lowest, network.ends, heights)
    np.fmax.at(highest, network.ends, heights)
    spread = (highest - lowest) * lines.ground.metres_of_height
    if not (apart := np.count_nonzero(spread >= _MOST_HEIGHT_APART)):
        return []
    x, y = network.coordinates[spread.argmax()]
    fact = f"at {apart:,} of the junctions the lines are metres apart in height"
    fact += f", by {spread.max():.3g} m at {x:.10g} {y:.10g}"
    cure = "move a bridge's point aside"
    if joining.join != "ends":
        cure += ", or pass --join ends if the lines are split already"
    return [f"{fact}; they are joined all the same, so {cure}"]


def component_remarks(
    csr: Csr,
    lines: Lines,
    joining: Joining,
    has_bridges: bool,
    by_columns: bool = False,
    keeps_largest: bool = False,
) -> list[str]:
    """A note on the components, and a warning if much of the network lies outside the largest.

    In a layer that `has_bridges`, lines that merely cross do not meet.
    """
    sizes = np.bincount(weak_components(csr))
    count = np.count_nonzero(sizes)
    note = f"the lines form {count:,} component{'s' * int(count != 1)}"
    if count > 1:
        note += f", the largest with {sizes.max():,} of the {csr.num_vertices:,} junctions"
    if count <= 1 or sizes.max() >= (1 - _FRAGMENTED) * csr.num_vertices:
        return [note]
    fact, way_out = f"the network is in {count:,} fragments", "--largest-component keeps only the largest"
    joining = Joining("ends", 0) if by_columns else joining
    remedy, joins_few = _remedy(lines, joining, by_columns, has_bridges, int(count))
    if remedy and not joins_few:
        return [note, Guess(f"{fact}; pass {remedy}, which joins most of it")]
    if remedy:
        doubt = f"{fact}, which may be separate networks, such as trams and trains"
        doubt += f"; {remedy} joins large ones but leaves most of them apart"
        return [note, doubt if keeps_largest else Guess(f"{doubt}, and {way_out}")]
    if keeps_largest:
        return [note]
    return [note, Guess(f"{fact}, which lie too far apart to be joined; {way_out}")]


def _remedy(
    lines: Lines, joining: Joining, by_columns: bool, has_bridges: bool, fragments: int
) -> tuple[str | None, bool]:
    """The gentlest flags that do about as well as any on the layer's middle, and whether they join few."""
    middles = lines.ends.mean(axis=1)
    nearness = np.hypot(*(middles - np.median(middles, axis=0)).T)
    lines = lines.picked(np.sort(np.argsort(nearness)[:_LINES_TRIED]))
    (components, before), outcomes = _parts(network_of(lines, joining)), {}
    for other in _other_joinings(joining, _WIDEST_GAP * np.median(lines.lengths), by_columns):
        if has_bridges and other.join == "crossings" != joining.join:
            continue
        with suppress(OverBudget):
            outcomes[other] = _parts(network_of(lines, other, _CROSSINGS_TRIED))
            if outcomes[other].astray <= min(before, _FRAGMENTED) / 2:
                break
    best = min((it.astray for it in outcomes.values()), default=before)
    if best > before / 2 or not before:
        return None, True
    chosen = next(it for it, parts in outcomes.items() if parts.astray <= best + (before - best) / 10)
    joined = components - outcomes[chosen].components
    joins_few = joined < _FEW_JOINED * (min(components, fragments) - 1)  # the middle has cut edges of its own
    join, tolerance = chosen
    flags = [f"--join {join}"] * (join != joining.join and not (by_columns and join == "points"))
    flags += [f"--tolerance {tolerance:g}"] * (tolerance != joining.tolerance)
    return " ".join(flags), joins_few


def _other_joinings(joining: Joining, widest: float, by_columns: bool) -> Iterator[Joining]:
    """A small tolerance comes before crossings, which would join bridges too."""
    join = "points" if joining.join == "ends" else joining.join
    if join != joining.join and not by_columns:  # only a tolerance or crossings set the columns aside
        yield Joining(join, joining.tolerance)
    wider = [it for it in _TOLERANCES_TRIED if joining.tolerance < it <= widest]
    yield from (Joining(join, it) for it in wider if it <= 1)
    if join != "crossings":
        yield from (Joining("crossings", it) for it in [joining.tolerance, *(it for it in wider if it == 1)])
    yield from (Joining(join, it) for it in wider if it > 1)


def _parts(network: LineNetwork) -> _Parts:
    tails, heads = np.ascontiguousarray(network.ends.T, np.int32)
    component: Array = weak_components(group_arcs(len(network.coordinates), tails, heads)[0])
    lengths = np.bincount(component[tails], network.lines.lengths)
    return _Parts(len(np.unique(component)), float(1 - lengths.max() / (lengths.sum() or 1)))
