"""Gets each rank its block of a command's input: read by itself where it can be, else scattered."""

import hashlib
import os
from pathlib import Path

import numpy as np

from mpigraph.cli.job import Job, counted
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.errors import InputError
from mpigraph.formats.mpg import PIECE, MpgFile, is_mpg
from mpigraph.formats.options import WeightUse
from mpigraph.graph import arrays_of
from mpigraph.sssp.blocks import Block, balanced_bounds, scatter_blocks
from mpigraph.sssp.tree import without_arcs


def load_block(job: Job) -> tuple[Block, GraphArrays | None]:
    """This rank's block and, on rank 0, the labels and root as a graph without arcs. Collective."""
    if job.team.size > 1:
        with job.clock.phase("read"):
            if loaded := _read_own_block(job):
                return loaded
    weights = WeightUse.IGNORE if job.args.unweighted else WeightUse.ANY
    graph = job.team.on_root(lambda: arrays_of(job.read_graph(weights)))
    with job.clock.phase("distribute"):
        block = scatter_blocks(job.team, None if graph is None else graph.csr)
        if graph is None:
            return block, None
        return block.detached() if job.team.size > 1 else block, without_arcs(graph.labels, graph.root)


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
            rows = file.block(first, last, weights=not args.unweighted)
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
    kind = ("directed" if file.directed else "undirected") + (", weighted" * (rows.weights is not None))
    sizes = f"{counted(job.vertices, 'vertex', 'vertices')}, {counted(job.edges, 'edge')}"
    job.say(f"{args.input}: mpg, {kind}, {sizes}; each rank read its own block")
    return Block(bounds, team.rank, rows), team.on_root(lambda: without_arcs(file.labels(), file.root))


def _plan(job: Job) -> tuple[Array, bytes, int] | None:
    """Block bounds, a fingerprint and a salt, if IN is a .mpg file that is wanted just as it stands."""
    args = job.args
    asks_for_parts = (args.weight_column, args.columns, args.label_column, args.member) != (None,) * 4
    is_altered = asks_for_parts or args.skip_rows or args.duplicates == "count"
    plain = args.format in (None, "mpg") and not is_altered
    if not (plain and os.path.isfile(args.input) and is_mpg(args.input)):  # noqa: PTH113 (never raises)
        return None
    file = MpgFile(args.input)
    if args.directed not in (None, file.directed):
        job.note("the direction asked for is not the file's, so rank 0 reads all of it")
        return None
    return (
        balanced_bounds(file.offsets(), job.team.size),
        _fingerprint(args.input),
        int.from_bytes(os.urandom(8)),
    )


def _fingerprint(path: str) -> bytes:
    """A .mpg file starts with its header and ends with a checksum of each piece, so its ends identify it."""
    with Path(path).open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        span = min(size, 8 * (size // PIECE) + 256)
        ends = os.pread(file.fileno(), span, 0) + os.pread(file.fileno(), span, size - span)
    return hashlib.sha256(ends).digest()
