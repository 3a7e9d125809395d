"""Gets each rank its block of a command's input: read by itself where it can be, else scattered."""

import hashlib
import os
from pathlib import Path

import numpy as np

from mpigraph.cli.job import Job, counted
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.host.memory import usable_memory
from mpigraph.core.parts.cells import is_scattered, wants_cells
from mpigraph.errors import InputError
from mpigraph.formats.mpg import PIECE, MpgFile, is_mpg
from mpigraph.formats.options import WeightUse
from mpigraph.graph import arrays_of
from mpigraph.parallel.team import Team
from mpigraph.sssp.blocks import Block, balanced_bounds, gains_from_ranks, is_worth_spreading, scatter_blocks
from mpigraph.sssp.tree import without_arcs

_BYTES_A_VERTEX, _BYTES_AN_ARC = 50, 12  # of a search on one rank
_SURELY_FITS = 1 << 24  # to look up the limits would add a third to such a job
_DEEP_DEGREE = 8  # the mean degree below which a graph may be a road map or a mesh


def load_block(job: Job) -> tuple[Block | None, GraphArrays | None]:
    """This rank's block and, on rank 0, the labels and root as a graph without arcs. Collective.

    If the job would not gain from several ranks, rank 0 gets the only block.
    """
    team = job.team
    if team.size > 1:
        with job.clock.phase("read"):
            if loaded := _read_own_block(job):
                return loaded
    weights = WeightUse.IGNORE if job.args.unweighted else WeightUse.ANY
    graph = team.on_root(lambda: arrays_of(job.read_graph(weights)))
    with job.clock.phase("distribute"):
        is_spread = team.size > 1 and team.broadcast(
            graph and (job.args.method != "auto" or gains_from_ranks(graph.csr))
        )
        if graph is None:
            return scatter_blocks(team, None) if is_spread else None, None
        block = scatter_blocks(team, graph.csr).detached() if is_spread else scatter_blocks(Team(), graph.csr)
        return block, without_arcs(graph.labels, graph.root)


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
