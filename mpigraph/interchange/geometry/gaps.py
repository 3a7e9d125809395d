"""Closes the gaps within a tolerance: first those between junctions, and then those to a line."""

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.errors import InputError
from mpigraph.interchange.geometry.gap_closer import GapCloser
from mpigraph.interchange.geometry.lines import LineNetwork
from mpigraph.interchange.geometry.nearest_lines import LineIndex, Spots

_NEIGHBOURS = 8  # that a junction looks at in one round, so that a crowd of them takes little memory
_LINES_AN_END = 4
_PAIRS_AT_ONCE = 64
_FEW_JUNCTIONS, _JUNCTIONS_TRIED = 100, 300
_WIDEST_TOLERANCE = 10  # typical lines
_MOST_NEAR = 0.05  # of all pairs of junctions


def without_gaps(network: LineNetwork, tolerance: float, joins_lines: bool) -> LineNetwork:
    _refuse_vast(network, tolerance)
    leader = np.arange(len(network.coordinates), dtype=np.int32)
    _join_junctions(network, leader, tolerance)
    if joins_lines:
        network, leader = _join_lines(network, leader, tolerance)
    is_leader = leader == np.arange(len(leader))
    number = np.cumsum(is_leader, dtype=np.int32) - 1
    return LineNetwork(network.lines, number[leader[network.ends]], network.coordinates[is_leader])


def _refuse_vast(network: LineNetwork, tolerance: float) -> None:
    """Such a tolerance is in the wrong unit, and its work would grow with the square of the layer."""
    count, typical = len(network.coordinates), np.median(network.lines.lengths)
    if count <= _FEW_JUNCTIONS or tolerance <= _WIDEST_TOLERANCE * typical:
        return
    tried = network.lines.ground.positions(network.coordinates[:: count // _JUNCTIONS_TRIED + 1])
    near = np.mean(np.linalg.norm(tried[:, np.newaxis] - tried, axis=2) <= tolerance)
    if near > _MOST_NEAR:
        unit = "metres"
        if network.lines.ground.crs is None:
            unit = "the units of the coordinates, which may be degrees, as they have no coordinate system"
        raise InputError(
            f"a tolerance of {tolerance:g} reaches {near:.0%} of the network from a junction, and a typical "
            f"line is only {typical:.2g} long; give a smaller one, in {unit}"
        )


def _join_junctions(network: LineNetwork, leader: Array, tolerance: float) -> None:
    """The narrowest gaps come first."""
    from scipy.spatial import KDTree

    positions = _positions(network)
    closer = GapCloser(leader, positions, network.ends, network.lines.lengths, tolerance)
    asking = leaders = leader.copy()
    while len(asking):
        reach = np.nextafter(tolerance, np.inf)
        gaps, near = KDTree(positions[leaders]).query(
            positions[asking], _NEIGHBOURS + 1, distance_upper_bound=reach
        )
        one, rank = np.nonzero(np.isfinite(gaps))
        order = np.argsort(gaps[one, rank], kind="stable")
        if not _close(closer, asking[one[order]], leaders[near[one, rank][order]]):
            break
        leaders, asking = np.unique(leader), np.unique(leader[asking[np.isfinite(gaps[:, -1])]])


def _join_lines(network: LineNetwork, leader: Array, tolerance: float) -> tuple[LineNetwork, Array]:
    """Lines are cut at every spot that might be joined, and then, for good, at just those that were."""
    leaders = np.unique(leader)
    spots = _near_spots(network, leader, leaders, tolerance)
    trial, junction, _ = network.cut_at(spots.segment, spots.fraction)
    joined = np.append(leader, np.arange(len(leader), len(trial.coordinates), dtype=np.int32))
    closer = GapCloser(joined, _positions(trial), trial.ends, trial.lines.lengths, tolerance)
    _close(closer, leaders[spots.point], junction.astype(np.int32))
    used = np.flatnonzero(joined[junction] < len(leader))
    network, kept, _ = network.cut_at(spots.segment[used], spots.fraction[used])
    leader = np.resize(joined, len(network.coordinates))
    leader[kept] = joined[junction[used]]
    return network, leader


def _close(closer: GapCloser, ones: Array, others: Array) -> int:
    """A few pairs at a time, since no signal is heard while the closer runs."""
    batches = (slice(it, it + _PAIRS_AT_ONCE) for it in range(0, len(ones), _PAIRS_AT_ONCE))
    return sum(closer.close(ones[batch], others[batch]) for batch in batches)


def _near_spots(network: LineNetwork, leader: Array, leaders: Array, tolerance: float) -> Spots:
    """For each leader, the nearest spot on each of a few lines that do not end there; nearest first."""
    line_of_point, found = network.lines.line_of_point, []
    for spots in LineIndex(network.lines).within(network.coordinates[leaders], tolerance):
        is_own = leader[network.ends[line_of_point[spots.segment]]] == leaders[spots.point, np.newaxis]
        spots = spots.picked(~is_own.any(axis=1))
        spots = spots.picked(np.lexsort((spots.gap, spots.point)))
        pairs = spots.point * len(network.ends) + line_of_point[spots.segment]
        spots = spots.picked(np.sort(np.unique(pairs, return_index=True)[1]))
        rank = np.arange(len(spots.point)) - np.searchsorted(spots.point, spots.point)
        found.append(spots.picked(rank < _LINES_AN_END))
    spots = Spots(*map(np.concatenate, zip(*found, strict=True)))
    return spots.picked(np.argsort(spots.gap, kind="stable"))


def _positions(network: LineNetwork) -> Array:
    positions = network.lines.ground.positions(network.coordinates)
    return np.pad(positions, ((0, 0), (0, 3 - positions.shape[1])))
