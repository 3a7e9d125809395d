"""From lists of edges to sorted CSR arrays, in linear time.

One pass deals the arcs into buckets of neighbouring tails. Each bucket, which fits the cache, is then
radix-sorted by (tail, head) and merged into place. Both steps are stable, so `first` and `last` follow
the order of the input. Besides the result this takes 8 bytes an arc, and 16 an arc of the largest bucket.
"""

from operator import index
from typing import Any, NamedTuple, SupportsIndex

import cython
import numpy as np
from cython.cimports.libc.math import isfinite
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.core.kinds import Longs, OutInts, OutLongs, f64_ptr, i32, i64, i64_ptr
from cython.cimports.mpigraph.core.machine import SpacedInts, add_overflows, prefetch

from mpigraph.core.csr import Array, Csr
from mpigraph.core.weights import exact_weights, fewest_decimals
from mpigraph.errors import InputError


class _Unsaid(str):
    """A default, which can be told from the same word as a user's choice."""


DEFAULT_RULE = _Unsaid("min")
DUPLICATE_RULES = ("min", "first", "last", "sum", "max", "mean", "count")
_MIN = cython.declare(cython.int, 0)
_LAST = cython.declare(cython.int, 2)
_SUM = cython.declare(cython.int, 3)
_MAX = cython.declare(cython.int, 4)
_BUCKET_ARCS = 1 << 14
_MOST_BUCKET_BITS = 11


class Assembled(NamedTuple):
    csr: Csr
    loops: int
    repeats: int
    unequal: int = 0  # the repeats whose weight differed from the one kept before


def check_rule(duplicates: object) -> None:
    if str(duplicates) not in DUPLICATE_RULES:
        raise InputError(f"duplicates must be one of {', '.join(DUPLICATE_RULES)}, not {duplicates!r}")


def assemble(
    vertices: SupportsIndex,
    tails: Array,
    heads: Array,
    weights: Array | None = None,
    decimals: SupportsIndex = 0,
    *,
    directed: object,
    duplicates: Any = "min",
) -> Assembled:
    """Drop loops, merge repeats and sort. Tails and heads are indices below `vertices`."""
    check_rule(duplicates)
    if duplicates == "mean" and weights is not None:
        sums = assemble(vertices, tails, heads, weights, decimals, directed=directed, duplicates="sum")
        if not sums.repeats:
            return sums
        counts: Any = assemble(vertices, tails, heads, directed=directed, duplicates="count").csr.weights
        means = exact_weights(sums.csr.weights / (counts * 10.0 ** index(decimals)))
        return sums._replace(csr=Csr(sums.csr.offsets, sums.csr.heads, *means))
    if duplicates == "count":
        weights, decimals, duplicates = np.ones(len(tails), np.int64), 0, "sum"
    if len(heads) != len(tails) or (weights is not None and len(weights) != len(tails)):
        raise ValueError("tails, heads and weights differ in length")
    kind = np.float64 if weights is not None and weights.dtype.kind == "f" else np.int64
    bits = np.ascontiguousarray(() if weights is None else weights, kind).view(np.int64)
    sorter = _Sorter(vertices, len(tails), not directed, weights is not None)
    listed = sorter.deal(np.asarray(tails, np.int32), np.asarray(heads, np.int32), bits)
    offsets, targets, merged = sorter.finish(DUPLICATE_RULES.index(duplicates), kind is np.float64)
    unequal = sorter.unequal
    del sorter
    arcs, copies = int(offsets[len(offsets) - 1]), 1 if directed else 2
    targets.resize(arcs, refcheck=False)
    merged.resize(min(arcs, len(merged)), refcheck=False)
    csr = Csr(offsets, targets, None if weights is None else merged.view(kind), index(decimals))
    return Assembled(csr, len(tails) - listed // copies, (listed - arcs) // copies, unequal // copies)


def assemble_values(
    vertices: SupportsIndex,
    tails: Array,
    heads: Array,
    values: Array | None,
    directed: object,
    duplicates: Any,
) -> Assembled:
    """As `assemble`, with weights as a user gives them."""
    check_rule(duplicates)
    values = None if duplicates == "count" else values
    if values is not None and not (proper := tails != heads).all():  # a loop's weight does not matter
        tails, heads, values = tails[proper], heads[proper], values[proper]
    weights, decimals = (None, 0) if values is None else exact_weights(values)
    built = assemble(vertices, tails, heads, weights, decimals, directed=directed, duplicates=duplicates)
    return built._replace(csr=fewest_decimals(built.csr))


def caveat_for_strengths(built: Assembled, duplicates: Any, infinite: int) -> str | None:
    """What was right for lengths, but is wrong if the weights are strengths, as `invert` takes them."""
    if infinite:
        return f"the edges that weigh inf ({infinite:,}) were taken as closed; give strengths a finite value"
    if built.unequal and duplicates is DEFAULT_RULE:
        return (
            f"where an edge is listed again with another strength ({built.unequal:,}), the weakest is kept; "
            "choose with --duplicates max, mean, sum or min, or make a matrix symmetric first"
        )
    return None


@cython.final
@cython.cclass
class _Sorter:
    vertices: i64
    both_ways: cython.bint
    weighted: cython.bint
    head_bits: cython.int  # a key is tail << head_bits | head
    row_bits: cython.int  # a bucket has 2^row_bits tails
    ends: OutLongs  # of the buckets
    keys: OutLongs
    weights: object  # float weights travel as their bits
    unequal = cython.declare(i64, visibility="readonly")

    def __init__(self, vertices: i64, edges: i64, both_ways: cython.bint, weighted: cython.bint) -> None:
        self.vertices, self.both_ways, self.weighted = vertices, both_ways, weighted
        self.head_bits = int(max(vertices - 1, 0)).bit_length()
        bucket_bits = min((edges * (1 + both_ways) // _BUCKET_ARCS).bit_length(), _MOST_BUCKET_BITS)
        self.row_bits = max(self.head_bits - bucket_bits, 0)
        self.ends = np.zeros((vertices >> self.row_bits) + 1, np.int64)

    def deal(self, tails: SpacedInts, heads: SpacedInts, given: Longs) -> int:
        """Put each arc in its bucket, and count the arcs."""
        cursors: i64_ptr = cython.address(self.ends[0])
        row_bits: cython.int = self.row_bits
        head_bits: cython.int = self.head_bits
        both_ways: cython.bint = self.both_ways
        weighted: cython.bint = self.weighted
        vertices: i64 = self.vertices
        arcs: i64 = 0
        _side: cython.int
        edge: i64
        tail: i64
        head: i64
        place: i64
        with cython.nogil:
            for edge in range(tails.shape[0]):
                tail, head = tails[edge], heads[edge]
                if not (0 <= tail < vertices and 0 <= head < vertices):
                    raise ValueError("a vertex index is out of range")
                cursors[tail >> row_bits] += tail != head
                if both_ways:
                    cursors[head >> row_bits] += tail != head
            for place in range(self.ends.shape[0]):
                cursors[place], arcs = arcs, arcs + cursors[place]
        self.keys = np.empty(arcs, np.int64)
        self.weights = np.empty(arcs * weighted, np.int64)
        keys: OutLongs = self.keys
        weights: OutLongs = self.weights
        with cython.nogil:
            for edge in range(tails.shape[0]):
                tail, head = tails[edge], heads[edge]
                if tail == head:
                    continue
                for _side in range(1 + both_ways):
                    place = cursors[tail >> row_bits]
                    cursors[tail >> row_bits] = place + 1
                    keys[place] = tail << head_bits | head
                    prefetch(cython.address(keys[place]) + 16)  # too many streams for the processor to follow
                    if weighted:
                        prefetch(cython.address(weights[place]) + 16)
                        weights[place] = given[edge]
                    tail, head = head, tail
        return arcs

    def finish(self, rule: cython.int, real: cython.bint) -> tuple[Array, Array, Array]:
        """Sort and merge each bucket. The heads and weights may be longer than the offsets say."""
        offsets, heads = np.zeros(self.vertices + 1, np.int64), np.empty(self.keys.shape[0], np.int32)
        largest: i64 = np.diff(self.ends, prepend=0).max()
        spare: OutLongs = np.empty(2 * largest + 1, np.int64)
        row_ends: OutLongs = offsets
        targets: OutInts = heads
        merged: OutLongs = self.weights
        head_bits: cython.int = self.head_bits
        head_mask: i64 = (cython.cast(i64, 1) << head_bits) - 1
        start: i64 = 0
        arcs: i64 = 0
        bucket: i64
        place: i64
        with cython.nogil:
            for bucket in range(self.ends.shape[0]):
                count: i64 = self.ends[bucket] - start
                if count == 0:
                    continue
                keys: i64_ptr = cython.address(self.keys[start])
                weights: i64_ptr = cython.address(merged[start]) if self.weighted else cython.NULL
                if _sort(keys, weights, cython.address(spare[0]), count, self.row_bits + head_bits):
                    keys = cython.address(spare[0])
                    weights = keys + count if self.weighted else cython.NULL
                previous: i64 = -1
                for place in range(count):
                    if keys[place] != previous:
                        previous = keys[place]
                        targets[arcs] = cython.cast(i32, previous & head_mask)
                        if weights:
                            merged[arcs] = weights[place]
                        arcs += 1
                        row_ends[(previous >> head_bits) + 1] = arcs
                    elif weights:
                        self.unequal += merged[arcs - 1] != weights[place]
                        if not _merge(cython.address(merged[arcs - 1]), weights + place, rule, real):
                            raise InputError(
                                "the weights of a repeated edge add up to more than 64 bits hold"
                            )
                start += count
            for place in range(self.vertices):
                row_ends[place + 1] = max(row_ends[place + 1], row_ends[place])
        return offsets, heads, self.weights  # type: ignore[return-value]


@cython.cfunc
@cython.nogil
def _sort(keys: i64_ptr, weights: i64_ptr, spare: i64_ptr, count: i64, bits: cython.int) -> cython.bint:
    """Sort by the low bits of the keys. True if the result is in `spare`: the keys, then the weights."""
    place: i64 = 1
    while place < count and keys[place - 1] <= keys[place]:
        place += 1
    if place == count:
        return False
    widest: cython.int = 11 if count >= 1024 else 6
    passes: cython.int = (bits + widest - 1) // widest
    width: cython.int = (bits + passes - 1) // passes
    mask: i64 = (1 << width) - 1
    cursors = cython.declare(i64[2048])
    spare_weights: i64_ptr = spare + count
    turn: cython.int
    for turn in range(passes):
        shift: cython.int = turn * width
        memset(cursors, 0, (mask + 1) * cython.sizeof(i64))
        for place in range(count):
            cursors[keys[place] >> shift & mask] += 1
        total: i64 = 0
        for place in range(mask + 1):
            cursors[place], total = total, total + cursors[place]
        for place in range(count):
            key: i64 = keys[place]
            target: i64 = cursors[key >> shift & mask]
            cursors[key >> shift & mask] = target + 1
            spare[target] = key
            if weights:
                spare_weights[target] = weights[place]
        keys, spare = spare, keys
        if weights:
            weights, spare_weights = spare_weights, weights
    return passes & 1


@cython.cfunc
@cython.nogil
def _merge(kept: i64_ptr, repeat: i64_ptr, rule: cython.int, real: cython.bint) -> cython.bint:
    """Fold a repeat's weight into the kept one. False on overflow."""
    kept_real: f64_ptr = cython.cast(f64_ptr, kept)
    repeat_real: f64_ptr = cython.cast(f64_ptr, repeat)
    if rule == _SUM and real:
        kept_real[0] += repeat_real[0]
        return isfinite(kept_real[0])
    if rule == _SUM:
        return not add_overflows(kept[0], repeat[0], kept)
    is_lighter: cython.bint = repeat_real[0] < kept_real[0] if real else repeat[0] < kept[0]
    if rule == _LAST or (rule == _MIN and is_lighter) or (rule == _MAX and not is_lighter):
        kept[0] = repeat[0]
    return True
