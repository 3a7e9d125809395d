"""`python -m mpigraph.distances IN OUT`."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from mpigraph.cli.command import run_command
from mpigraph.cli.job import Job, counted
from mpigraph.cli.options import Parser, options_of_flags, positive
from mpigraph.cli.streets import add_no_through, prepared_writer, read_with_sides, writes_features
from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.host.files import COMPRESSIONS, check_room, is_stream, whole_file
from mpigraph.core.options import LengthOptions
from mpigraph.distances.listing import connected_pairs
from mpigraph.distances.matrix_file import labels_path, write_matrix
from mpigraph.distances.nearest_targets import find_nearest
from mpigraph.distances.routing import find_routes
from mpigraph.engine.distances.ends import Ends
from mpigraph.engine.distances.jobs import distances_of_pairs
from mpigraph.errors import InputError, file_error
from mpigraph.formats.catalog import FEATURE_ENDINGS, TABLE_ENDINGS, extension
from mpigraph.formats.results import write_distances, write_routes
from mpigraph.graph import Graph, arrays_of

_NEEDS_POINTS = "a geographic output takes --routes, or --nearest with a layer of points as --sources"
_MARKS_A_LINE = 4  # at the least: two separators, a digit and the line's end


def _parser() -> Parser:
    parser = Parser(
        "distances",
        "Shortest distances between many vertices, in hops unless --weighted.\n"
        "An OUT that ends in .npy is a matrix. Any other lists `source target distance` for connected pairs.",
        "mpigraph distances roads.csv d.npy --undirected --weighted --sources homes.txt --targets shops.txt",
    )
    parser.add_input()
    parser.add_output()
    add = (group := parser.add_lengths("what to measure")).add_argument
    add_no_through(group)
    add("--sources", metavar="FILE", help="from these vertices, a label a line (default: all)")
    add("--targets", metavar="FILE", help="to these vertices (default: all)")
    add("--pairs", metavar="FILE", help="only for these lines `source target`; inf marks one with no path")
    add("--nearest", type=positive, metavar="K", help="only each source's K nearest targets, nearest first")
    add("--routes", action="store_true", help="also give a shortest path for each pair, or its line on a map")
    parser.add_threads()
    parser.add_checkpoint()
    parser.set_defaults(result_endings=(".npy", *TABLE_ENDINGS, *FEATURE_ENDINGS))
    return parser


def _check_flags(job: Job, is_array: bool) -> None:
    args = job.args
    if args.pairs and (args.sources or args.targets or args.nearest):
        raise InputError(
            "--pairs names both ends of each pair, so it takes no --sources, --targets or --nearest"
        )
    if args.checkpoint and (not is_array or args.pairs):
        raise InputError(
            "--checkpoint works for a matrix only: end the output's name in .npy, without --pairs"
        )
    if args.routes and not (args.pairs or args.nearest or (args.sources and args.targets)):
        raise InputError("--routes needs its pairs: pass --pairs, or --nearest, or --sources and --targets")
    if args.routes and is_array:
        raise file_error(args.output, "a route is no row of numbers; write a .csv, .txt or geographic file")
    if writes_features(job) and not (args.routes or (args.nearest and args.sources)):
        raise file_error(args.output, _NEEDS_POINTS)
    if is_array and args.nearest:
        raise file_error(
            args.output, "--nearest names targets, which .npy cannot hold; write a .csv or .txt file"
        )
    if is_array and (_is_packed(args.output) or is_stream(args.output)):
        raise file_error(
            args.output, "rows arrive in any order, so .npy must be a plain file, not compressed or a pipe"
        )
    if is_array and not args.pairs:
        job.check_output(labels_path(args.output))


def _is_packed(path: str) -> bool:
    return Path(path).suffix.lower() in COMPRESSIONS


def _read_ends(job: Job, graph: Graph) -> Ends:
    args = job.args
    if args.pairs:
        return Ends(arrays_of(graph), *job.sides(graph).pairs(args.pairs))
    sources, targets = (
        None if path is None else job.sides(graph).vertices(path) for path in (args.sources, args.targets)
    )
    return Ends.of(arrays_of(graph), sources, targets)


def _matrix(job: Job, ends: Ends, options: LengthOptions) -> str:
    with job.computing("distances") as driver:
        write_matrix(job.args.output, ends, options, driver)
    job.result = {"sources": len(ends.sources), "targets": len(ends.targets)}
    job.say(f"the labels of the rows and columns are in {labels_path(job.args.output)}")
    return f"{len(ends.sources):,} by {len(ends.targets):,} distances"


def _listing(job: Job, ends: Ends, options: LengthOptions) -> str:
    path, labels = job.args.output, ends.graph.labels

    def check_size(lines: int) -> None:
        if lines and not _is_packed(path):
            names = sum(
                min(len(str(it)) for it in labels[side].tolist()) for side in (ends.sources, ends.targets)
            )
            way_round = "choose fewer --sources or --targets, set a --cutoff, or end the name in .gz"
            check_room(
                path, lines * (names + _MARKS_A_LINE), f"a list of at least {lines:,} pairs", way_round
            )

    def blocks() -> Iterator[tuple[Array, Array, Array]]:
        for found in connected_pairs(ends, options, driver, check_size):
            yield ends.sources[found.rows], ends.targets[found.columns], found.distances

    with job.computing("distances") as driver:
        lines = write_distances(path, labels, blocks())
    job.result = {"sources": len(ends.sources), "targets": len(ends.targets), "connected": lines}
    return f"the distances of {counted(lines, 'connected pair')}"


def _pairs(job: Job, ends: Ends, options: LengthOptions) -> str:
    with job.computing("distances") as driver:
        distances = distances_of_pairs(ends, options, driver)
    with job.clock.phase("write"):
        if extension(job.args.output) == ".npy":
            with whole_file(job.args.output) as file:
                np.save(file, distances)
        else:
            write_distances(job.args.output, ends.graph.labels, [(ends.sources, ends.targets, distances)])
    _count_connected(job, distances, options)
    return counted(len(distances), "distance")


def _count_connected(job: Job, distances: Array, options: LengthOptions) -> None:
    job.result = {"pairs": len(distances), "connected": int(np.isfinite(distances).sum())}
    if missing := len(distances) - job.result["connected"]:
        mark = "empty" if writes_features(job) else "inf"
        job.note(
            f"there is no path for {counted(missing, 'pair')}{_within(options)}; the distance is then {mark}"
        )


def _routes(job: Job, ends: Ends, options: LengthOptions) -> str:
    if writes_features(job) and ends.graph.extras.coordinates is None:
        raise file_error(
            job.args.output, "the input has no lines to draw routes on; write a .csv or .txt file"
        )
    sources, targets = _pairs_to_route(job, ends, options)
    pairs = Ends(ends.graph, ends.sources[sources], ends.targets[targets])
    with job.computing("routes") as driver:
        distances, paths = find_routes(pairs, options, driver)
    with job.clock.phase("write"):
        if writes_features(job):
            names = {
                name: rows if word in job.point_layers else ends.graph.labels[vertices]
                for name, word, rows, vertices in (
                    ("source", job.args.sources, sources, pairs.sources),
                    ("target", job.args.targets, targets, pairs.targets),
                )
            }
            _write_lines(job, ends.graph, names, distances, paths)
        else:
            write_routes(job.args.output, ends.graph.labels, pairs.sources, pairs.targets, distances, paths)
    _count_connected(job, distances, options)
    return counted(job.result["connected"], "route")


def _pairs_to_route(job: Job, ends: Ends, options: LengthOptions) -> tuple[Array, Array]:
    """As places among the sources and among the targets."""
    sources, targets = np.arange(len(ends.sources)), np.arange(len(ends.targets))
    if job.args.pairs:
        return sources, targets
    if not job.args.nearest:
        return sources.repeat(len(targets)), np.tile(targets, len(sources))
    with job.computing("nearest") as driver:
        found = find_nearest(ends.graph, ends.targets, _most_nearest(job, ends), options, driver)
    places = found.places[ends.sources]
    _note_stranded(job, places, options, is_left_out=True)
    return np.nonzero(places >= 0)[0], _rows_of_targets(ends, places)[places >= 0]


def _write_lines(job: Job, graph: GraphArrays, names: dict[str, Array], distances: Array, paths: Csr) -> None:
    from mpigraph.formats.geo.layer import new_features
    from mpigraph.interchange.geometry.attaching import path_shapes

    crs = job.features.crs if job.features else graph.extras.crs
    writer = prepared_writer(job, ["distance"], features=new_features(names, path_shapes(graph, paths), crs))
    assert writer
    writer.write({"distance": np.ma.masked_invalid(distances)})


def _nearest(job: Job, ends: Ends, options: LengthOptions) -> str:
    k, points = _most_nearest(job, ends), job.point_layers.get(job.args.sources)
    if writes_features(job) and not points:
        raise file_error(job.args.output, _NEEDS_POINTS)
    suffixes = [""] if k == 1 else [f"_{rank}" for rank in range(1, k + 1)]
    writer = prepared_writer(job, [name + it for it in suffixes for name in ("nearest", "distance")], points)
    with job.computing("nearest") as driver:
        found = find_nearest(ends.graph, ends.targets, k, options, driver)
    with job.clock.phase("write"):
        rows, ranks = np.nonzero(found.places[ends.sources] >= 0)
        sources, lines = ends.sources[rows], len(rows)
        if writer and points:
            columns = _nearest_columns(
                job, ends, found.places[ends.sources], found.distances[ends.sources], suffixes
            )
            writer.write(columns | {"offset": points.offsets})
        else:
            block = sources, found.places[sources, ranks], found.distances[sources, ranks]
            write_distances(job.args.output, ends.graph.labels, [block])
    job.result = {"sources": len(ends.sources), "targets": len(ends.targets), "connected": lines}
    _note_stranded(job, found.places[ends.sources], options, is_left_out=writer is None)
    return counted(lines, "distance")


def _most_nearest(job: Job, ends: Ends) -> int:
    return int(min(job.args.nearest, max(len(ends.targets), 1)))


def _note_stranded(job: Job, places: Array, options: LengthOptions, is_left_out: bool) -> None:
    if missing := int((places[:, 0] < 0).sum()):
        left_out = ", left out of the list" * is_left_out
        job.note(f"no target is reached{_within(options)} from {counted(missing, 'source')}{left_out}")


def _rows_of_targets(ends: Ends, places: Array) -> Array:
    """From each source's nearest vertices to their places among the targets."""
    if not len(ends.targets):
        return places
    rows = np.argsort(ends.targets, kind="stable")
    first = np.searchsorted(ends.targets[rows], places)
    for rank in range(1, places.shape[1]):  # the points that share a vertex follow each other
        first[:, rank] = np.where(
            places[:, rank] == places[:, rank - 1], first[:, rank - 1] + 1, first[:, rank]
        )
    return rows[np.where(places < 0, 0, first)]


def _nearest_columns(
    job: Job, ends: Ends, places: Array, distances: Array, suffixes: list[str]
) -> dict[str, Array]:
    """A target goes by its label; or, in a layer of points, by its row from 0. One not reached is masked."""
    is_absent = places < 0
    names = (
        _rows_of_targets(ends, places) if job.args.targets in job.point_layers else ends.graph.labels[places]
    )
    columns: dict[str, Array] = {}
    for rank, suffix in enumerate(suffixes):
        for name, values in (("nearest", names), ("distance", distances)):
            columns[name + suffix] = np.ma.masked_array(values[:, rank], is_absent[:, rank])
    return columns


def _within(options: LengthOptions) -> str:
    return " within the cutoff" * (options.cutoff is not None)


def _body(job: Job) -> None:
    args, options = job.args, options_of_flags(LengthOptions, job.args)
    is_array = extension(args.output) == ".npy"
    _check_flags(job, is_array)
    graph = read_with_sides(job, options)
    with job.clock.phase("read"):
        ends = _read_ends(job, graph)
    answer = _pairs if args.pairs else _nearest if args.nearest else _matrix if is_array else _listing
    job.say_done((_routes if args.routes else answer)(job, ends, options))


def main(argv: Sequence[str] | None = None) -> None:
    run_command(_parser(), _body, argv)


if __name__ == "__main__":
    main()
