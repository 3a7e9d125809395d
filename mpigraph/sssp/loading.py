"""Gets each rank its block of a command's input: read by itself where it can be, else scattered."""

import hashlib
import os
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mpigraph.cli.job import Job, counted
from mpigraph.cli.options import typed_label
from mpigraph.cli.streets import read_for_paths
from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.host.resources import usable_memory
from mpigraph.core.parts.cells import is_scattered, wants_cells
from mpigraph.core.parts.zones import with_zones_closed
from mpigraph.errors import InputError
from mpigraph.formats.mpg import PIECE, MpgFile, is_mpg
from mpigraph.graph import arrays_of
from mpigraph.parallel.team import Team
from mpigraph.sssp.blocks import Block, balanced_bounds, gains_from_ranks, is_worth_spreading, scatter_blocks
from mpigraph.sssp.tree import end_points, without_arcs

_BYTES_A_VERTEX, _BYTES_AN_ARC = 50, 12  # of a search on one rank
_SURELY_FITS = 1 << 24  # to look up the limits would add a third to such a job
_DEEP_DEGREE = 8  # the mean degree below which a graph may be a road map or a mesh


class OwnBlock(NamedTuple):
    block: Block | None
    names: GraphArrays | None = None  # on rank 0: the labels and the root, as a graph without arcs
    unit: Fraction | None = None  # on rank 0, if whole lengths stand for the inverses of weights


def load_block(job: Job) -> OwnBlock:
    """This rank's block. Collective. If several ranks would not gain, rank 0 gets the only one."""
    team = job.team
    if team.size > 1:
        with job.clock.phase("read"):
            if loaded := _read_own_block(job):
                return OwnBlock(*loaded)
    whole = team.on_root(lambda: _read_whole(job))
    with job.clock.phase("distribute"):
        is_spread = team.size > 1 and team.broadcast(
            whole and (job.args.method != "auto" or gains_from_ranks(whole[0]))
        )
        if whole is None:
            return OwnBlock(scatter_blocks(team, None) if is_spread else None)
        csr, names, unit = whole
        return OwnBlock(
            scatter_blocks(team, csr).detached() if is_spread else scatter_blocks(Team(), csr), names, unit
        )


def _read_whole(job: Job) -> tuple[Csr, GraphArrays, Fraction | None]:
    graph, metric, zones = read_for_paths(job)
    csr, names = metric.csr, without_arcs(graph.labels, arrays_of(graph).root)
    if zones is not None:
        source = None if job.args.source is None else typed_label(graph.labels, job.args.source)
        csr = with_zones_closed(csr, zones, end_points(names, source, None)[0])
    return csr, names, metric.unit if metric.is_inverted else None


def _read_own_block(job: Job) -> tuple[Block, GraphArrays | None] | None:
    team, args = job.team, job.args
    plan = team.from_root(lambda: _plan(job))
    if plan is None:
        return None
    bounds, fingerprint, salt = plan
    tally = np.zeros(2, np.int64)  # ranks that failed; the blocks' asymmetry
    try:
        if Path(args.input).is_file() and _fingerprint(args.input) == fingerprint:
            file = MpgFile(args.input)
            first, last = bounds[team.rank : team.rank + 2].tolist()
            rows = file.block(first, last, not args.unweighted, file.has_cells)
            block = Block(bounds, team.rank, rows, file.numbering() if file.has_cells else None)
            tally[1] = file.asymmetry(rows, first, salt)
        else:
            tally[0] = 1
    except (InputError, OSError):  # if rank 0's copy is damaged too, reading it whole will say how
        tally[0] = 1
    failed, asymmetry = team.allreduce(tally).tolist()
    if failed:
        job.note(f"{counted(failed, 'rank')} cannot read the same {args.input}, so rank 0 scatters it")
        return None
    file.check_symmetry(asymmetry)
    job.vertices, job.edges = file.vertices, file.arcs // (1 if file.directed else 2)
    kind = ("directed" if file.directed else "undirected") + (", weighted" * (block.rows.weights is not None))
    sizes = f"{counted(job.vertices, 'vertex', 'vertices')}, {counted(job.edges, 'edge')}"
    job.say(f"{args.input}: mpg, {kind}, {sizes}; each rank read its own block")
    return block, team.on_root(lambda: without_arcs(file.labels(), file.root))


def _plan(job: Job) -> tuple[Array, bytes, int] | None:
    """Block bounds, a fingerprint and a salt, if IN is a .mpg file that is wanted just as it stands."""
    args = job.args
    asks_for_parts = (args.weight_column, args.columns, args.label_column, args.member) != (None,) * 4
    is_altered = asks_for_parts or args.skip_rows or args.duplicates == "count"
    is_altered = is_altered or args.largest_component or args.oneway or args.tolerance
    is_altered = is_altered or args.invert or args.no_through is not None
    is_altered = is_altered or args.separator is not None or args.above is not None or args.join != "points"
    plain = args.format in (None, "mpg") and not is_altered
    if not (plain and os.path.isfile(args.input) and is_mpg(args.input)):  # noqa: PTH113 (never raises)
        return None
    file = MpgFile(args.input)
    if args.directed not in (None, file.directed):
        job.note("the direction asked for is not the file's, so rank 0 reads all of it")
        return None
    if args.method == "auto" and _is_better_read_whole(job, file):
        return None
    return (
        balanced_bounds(file.offsets(file.has_cells), job.team.size),
        _fingerprint(args.input),
        int.from_bytes(os.urandom(8)),
    )


def _is_better_read_whole(job: Job, file: MpgFile) -> bool:
    needed = _BYTES_A_VERTEX * file.vertices + _BYTES_AN_ARC * file.arcs
    if needed > _SURELY_FITS and needed > usable_memory() / 2:
        return False
    if not is_worth_spreading(file.vertices, file.arcs):
        return True
    # An earlier release wrote no cells. A look at the rows tells whether it should have.
    is_lacking = not file.has_cells and file.arcs < _DEEP_DEGREE * file.vertices
    is_lacking = is_lacking and is_scattered(file.block(0, file.vertices // 64, weights=False), file.vertices)
    if is_lacking and wants_cells(file.block(0, file.vertices, weights=False)):
        job.note("neighbours lie far apart in this file; `mpigraph convert` writes one that ranks can divide")
        return True
    return False


def _fingerprint(path: str) -> bytes:
    """A .mpg file starts with its header and ends with a checksum of each piece, so its ends identify it."""
    with Path(path).open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        span = min(size, 8 * (size // PIECE) + 256)
        ends = os.pread(file.fileno(), span, 0) + os.pread(file.fileno(), span, size - span)
    return hashlib.sha256(ends).digest()
