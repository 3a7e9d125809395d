"""A user's options, checked against the graph and turned into arrays."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np

from mpigraph.brandes.rearrange import transpose
from mpigraph.brandes.reduction import Question
from mpigraph.core.arguments import seed_or_random, whole_number
from mpigraph.core.csr import Array, Csr
from mpigraph.core.weights import real_weights, weight_text
from mpigraph.errors import InputError
from mpigraph.graph import Graph
from mpigraph.parallel.checkpoint import fingerprint
from mpigraph.parallel.context import Context


@dataclass(frozen=True, eq=False)
class Options:
    weighted: bool = False
    edges: bool = False
    normalized: bool = False
    endpoints: bool = False
    cutoff: Any = None
    sources: Array | None = None  # indices
    targets: Array | None = None
    samples: int | None = None
    epsilon: float | None = None
    delta: float = 0.1
    seed: int | None = None

    @property
    def is_random(self) -> bool:
        return self.samples is not None or self.epsilon is not None

    def check(self) -> None:
        if self.edges and self.endpoints:
            raise InputError(
                "endpoints has no meaning for edge scores: a path's first and last edge always count"
            )
        if self.cutoff is not None and not _is_length(self.cutoff):
            raise InputError(f"cutoff must be a number of at least 0, not {self.cutoff!r}")
        if self.samples is not None:
            whole_number("samples", self.samples)
        if self.epsilon is not None:
            if self.samples is not None:
                raise InputError("samples and epsilon are two ways to estimate: choose one")
            if self.weighted:
                raise InputError(
                    "epsilon works on unweighted paths only: use samples for a weighted estimate"
                )
            for name, value in (("epsilon", self.epsilon), ("delta", self.delta)):
                if not (isinstance(value, Real) and 0 < value < 1):
                    raise InputError(f"{name} must lie between 0 and 1, not {value}")


@dataclass(frozen=True, eq=False)
class Request:
    graph: Graph
    options: Options  # with a seed, if it needs one
    question: Question

    def edge_of_arc(self) -> Array:
        """For each arc, its edge's place in `Graph.edges`."""
        csr = self.graph._csr
        if self.graph.directed:
            return np.arange(len(csr.heads))
        is_first = csr.tails() < csr.heads
        numbers = np.cumsum(is_first) - 1
        return np.where(is_first, numbers, numbers[transpose(csr)[1]])

    def possible_pairs(self) -> int:
        """The ordered pairs that could count for one vertex or edge: what normalising divides by."""
        others = self.graph.num_vertices - (0 if self.options.edges or self.options.endpoints else 1)
        return max(others * (others - 1), 1)

    def scaled(self, totals: Array) -> Array:
        """From sums over ordered pairs to what the user asked for."""
        scores: Array = totals / (
            self.possible_pairs() if self.options.normalized else 2 - self.graph.directed
        )
        return scores


def make_request(graph: Graph, options: Options, context: Context) -> Request:
    """On rank 0. Opens the checkpoint, which settles the seed if the user gave none."""
    options.check()
    csr, cutoff = _lengths(graph, options, context)
    question = Question(
        csr,
        symmetric=not graph.directed or _is_symmetric(csr),
        is_source=_marks(options.sources, graph.num_vertices),
        is_target=_marks(options.targets, graph.num_vertices),
        cutoff=cutoff,
        endpoints=bool(options.endpoints),
        edges=bool(options.edges),
    )
    seed = seed_or_random(options.seed) if options.is_random else None
    if context.checkpoint:
        may_differ = ("seed",) if options.seed is None else ()
        seed = context.checkpoint.open(_identity(graph, options, question, seed), may_differ)["seed"]
    return Request(graph, replace(options, seed=seed), question)


def _is_length(value: Any) -> bool:
    if isinstance(value, Decimal):
        return not value.is_nan() and value >= 0
    return isinstance(value, Real) and not isinstance(value, bool) and bool(value == abs(value))


def _marks(indices: Array | None, size: int) -> Array:
    marks = np.full(size, indices is None)
    if indices is not None:
        marks[indices] = True
    return marks


def _is_symmetric(csr: Csr) -> bool:
    if not np.array_equal(csr.degrees(), np.bincount(csr.heads, minlength=csr.vertices)):
        return False
    turned, origin = transpose(csr)
    same_lengths = csr.weights is None or np.array_equal(csr.weights, csr.weights[origin])
    return same_lengths and np.array_equal(turned.heads, csr.heads)


def _exact_cutoff(options: Options) -> Fraction | None:
    """A float is taken as the decimal that it prints as."""
    return None if options.cutoff in (None, math.inf) else Fraction(str(options.cutoff))


def _lengths(graph: Graph, options: Options, context: Context) -> tuple[Csr, int | float | None]:
    """The arcs with the lengths that the kernels add, if they need any, and the cutoff in that unit."""
    csr, cutoff = graph._csr, _exact_cutoff(options)
    unit = Fraction(1)
    if options.weighted and len(csr.heads):
        if csr.weights is None:
            raise InputError("weighted paths were asked for, but the graph has no weights")
        arc = int(csr.weights.argmin())
        if csr.weights[arc] <= 0:
            ends = " ".join(map(str, graph.labels[[csr.tails()[arc], csr.heads[arc]]]))
            weight = weight_text(csr.weights.item(arc), csr.decimals)
            raise InputError(f"edge {ends} has weight {weight}, but a length must be above zero")
        # No path leaves a vertex twice, and a search looks one arc further.
        longest_arcs = np.maximum.reduceat(csr.weights, csr.offsets[:-1][csr.degrees() > 0])
        with np.errstate(over="ignore"):
            longest_path = longest_arcs.sum(dtype=np.float64) + longest_arcs.max()
        if not np.isfinite(longest_path):
            raise InputError("the weights are so large that a path's length could overflow: scale them down")
        if csr.weights.dtype == np.float64 or longest_path > 0.999 * 2**63:
            context.note(
                "the weights do not add exactly in 64 bits, so lengths within about 1e-12 of each other tie"
            )
            floats = real_weights(csr.weights, csr.decimals).astype(np.float64)
            return Csr(csr.offsets, csr.heads, floats), None if cutoff is None else float(
                min(cutoff, longest_path)
            )
        unit = Fraction(1, 10**csr.decimals)
        if longest_arcs.max() > csr.weights[arc]:
            return csr, None if cutoff is None else math.floor(cutoff / unit)
        unit *= csr.weights.item(arc)  # equal lengths: count hops
    return Csr(csr.offsets, csr.heads), None if cutoff is None else math.floor(cutoff / unit)


def _identity(graph: Graph, options: Options, question: Question, seed: int | None) -> dict[str, Any]:
    """All that the sums depend on. Scaling and the layout of the output may change between runs."""
    csr = graph._csr
    lengths = [csr.weights, np.array([csr.decimals])] if options.weighted and csr.weights is not None else []
    cutoff = _exact_cutoff(options)
    return {
        "command": "brandes",
        "directed": graph.directed,
        "weighted": bool(options.weighted),
        "graph": fingerprint(csr.offsets, csr.heads, *lengths),
        "edges": question.edges,
        "endpoints": question.endpoints,
        "cutoff": None if cutoff is None else str(cutoff),
        "sources": fingerprint(np.flatnonzero(question.is_source)),
        "targets": fingerprint(np.flatnonzero(question.is_target)),
        "samples": options.samples and int(options.samples),
        "epsilon": options.epsilon and float(options.epsilon),
        "delta": options.epsilon and float(options.delta),
        "seed": seed,
    }
