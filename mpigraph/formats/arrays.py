"""NumPy's .npy and MATLAB's .mat: an adjacency matrix, dense or sparse, or a row for each edge."""

import io
from typing import Any

import numpy as np

from mpigraph.columns.matrices import SYMMETRIC, find_square
from mpigraph.columns.roles import assign_roles
from mpigraph.columns.table import Table, sampled_rows, some_of
from mpigraph.core.csr import Array
from mpigraph.errors import Guess, InputError, file_error
from mpigraph.formats.listing import Listing, Request
from mpigraph.formats.mat_structure import check_mat_structure
from mpigraph.formats.source.stream import Source, library
from mpigraph.interchange.labels import Edges, numbered
from mpigraph.interchange.matrices import edges_from_dense, edges_from_matrix, is_symmetric_matrix

_MOST_EDGE_COLUMNS = 8


def array_in(source: Source) -> tuple[Any, list[str]]:
    """The file's array, with any warnings."""
    return (_npy_array(source), []) if source.kind == "npy" else _mat_array(source)


def read_array(source: Source, request: Request) -> Listing:
    array, warnings = array_in(source)
    try:
        if array.ndim != 2:
            raise InputError(f"the array has shape {array.shape}, but a graph needs two dimensions")
        if _is_matrix(array, request):
            listing = _from_matrix(array, source.kind, request)
        else:
            listing = _from_rows(np.asarray(array), source.kind, request)
        listing = listing.warning(*warnings)
        if listing.weights is None or not request.wants_weights:
            return listing._replace(weights=None, unused=None if listing.weights is None else "weights")
        return listing.weighing(listing.weights, request.use)
    except InputError as error:
        raise file_error(source.name, str(error)) from None


def _npy_array(source: Source) -> Array:
    stream = io.BytesIO(source.read()) if source.is_packed else source.stream
    with library(source, "numpy", ".npy file") as numpy:
        try:
            return np.asarray(numpy.load(stream, allow_pickle=False))
        except ValueError as error:
            if "allow_pickle" not in str(error):
                raise
    raise file_error(source.name, "the array holds Python objects, and loading those could run any code")


def _mat_array(source: Source) -> tuple[Any, list[str]]:
    """The variable that was asked for, or else the largest square one; and a warning if it has rivals."""
    if source.opening().startswith(b"MATLAB 7.3"):
        raise file_error(source.name, "this is a MAT-file of version 7.3; save it again with MATLAB's -v7")
    with library(source, "scipy.io", "MAT-file") as scipy_io:
        check_mat_structure(data := source.read())
        arrays = dict(_arrays_in(scipy_io.loadmat(io.BytesIO(data))))
    squares = []
    if source.member is not None:
        found = [name for name in arrays if source.member in (name, name.rpartition(".")[2])]
        cause = f"no one array of numbers is named {source.member!r}"
    else:
        tables = [name for name, it in arrays.items() if min(it.shape) > 1]
        squares = [name for name in tables if arrays[name].shape == arrays[name].shape[:1] * 2]
        largest = max((arrays[name].shape for name in squares), default=None)
        found = [name for name in squares if arrays[name].shape == largest] or tables or list(arrays)
        cause = "several of its variables may be the graph" if found else "it has no matrix"
    shapes = [f"{name} ({'×'.join(map(str, it.shape))})" for name, it in arrays.items()]
    if len(found) != 1:
        raise file_error(source.name, f"{cause}; pass --member with one of: {some_of(shapes) or 'none'}")
    if len(arrays) > 1:
        source.name = f"{source.name}/{found[0]}"
    choice = f"the largest square matrix of {some_of(shapes)} is read; --member picks another"
    return arrays[found[0]], [Guess(choice)] * (len(squares) > 1)


def _arrays_in(variables: dict[str, Any], prefix: str = "") -> list[tuple[str, Any]]:
    """Those of numbers, also inside a struct, as SuiteSparse's `Problem.A` is."""
    found = []
    for name, value in variables.items():
        kind = getattr(value, "dtype", np.dtype(object))
        if kind.names and value.size == 1:
            found += _arrays_in({field: value.flat[0][field] for field in kind.names}, f"{prefix}{name}.")
        elif kind.kind in "biufc" and not name.startswith("__"):
            found.append((prefix + name, value))
    return found


def _is_matrix(array: Any, request: Request) -> bool:
    rows, columns = array.shape
    options = request.options
    if hasattr(array, "tocsr") or options.format == "matrix":
        return True
    if options.format == "edgelist" or options.columns is not None or options.weight_column is not None:
        return False
    if rows != columns:
        if columns > max(rows, 3) or columns > _MOST_EDGE_COLUMNS or columns < 2:
            raise InputError(
                f"the array has shape {array.shape}, but a matrix is square, and a list has an edge a row"
            )
        return False
    if rows > 3 or rows < 2 or array.dtype == bool:
        return True
    square = find_square([list(map(str, row)) for row in array.tolist()], rows, rows)
    if square or not array.diagonal().any():
        return True
    raise InputError("this may be a matrix or a list of edges; pass --format matrix or --format edgelist")


def _from_matrix(array: Any, kind: str, request: Request) -> Listing:
    directed = request.options.directed
    if is_sparse := hasattr(array, "tocsr"):
        edges = edges_from_matrix(array, None)  # first, since SciPy trusts the indices
        is_symmetric = is_symmetric_matrix(edges)
    else:
        edges = edges_from_dense(array, None, directed is not False)
        is_symmetric = np.array_equal(array, array.T, equal_nan=array.dtype.kind == "f")
    if is_sparse and is_symmetric and directed is False:
        upper = edges.tails <= edges.heads
        edges = Edges(edges.labels, edges.tails[upper], edges.heads[upper], edges.weights[upper])
    notes = ["the vertices are numbered from 0, so MATLAB's row 1 is vertex 0"] * (kind == "mat")
    if is_symmetric and directed is None and len(edges.tails):
        notes.append(SYMMETRIC)
    if is_sparse and (warning := request.stored_zeros_warning(edges)):
        notes.append(Guess(warning))
    return Listing(f"matrix ({kind})", *edges[:4]).noting(*notes)


def _from_rows(array: Array, kind: str, request: Request) -> Listing:
    rows = sampled_rows(len(array))
    cells = [[str(cell).removesuffix(".0") for cell in row] for row in array[rows].tolist()]
    roles = assign_roles(Table(None, cells, is_complete=len(rows) == len(array)), request.asked)
    labels, places = numbered(np.empty(0, np.int64), *(array[:, end] for end in roles.ends))
    if labels.dtype == object and array.dtype.kind != "U":
        raise InputError(f"{roles.reading.table.shown(*roles.ends)} must hold whole numbers or text")
    weights = None if roles.weight is None or roles.weight >= array.shape[1] else array[:, roles.weight]
    listing = Listing(f"edge list ({kind})", labels, places[::2], places[1::2], used=roles.used)
    if weights is not None:
        listing = listing._replace(weights=weights.astype(object) if array.dtype.kind == "U" else weights)
    return listing._replace(reading=roles.reading).noting(*roles.notes)
