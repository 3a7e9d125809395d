"""What a user asks of betweenness: the flags, or the keywords."""

from dataclasses import dataclass
from numbers import Real

from mpigraph.core.arguments import whole_number
from mpigraph.core.csr import Array, Csr
from mpigraph.core.options import Kind, ReachOptions, option
from mpigraph.errors import InputError

DEFAULT_DELTA = 0.1
_WITH_EPSILON = {"sources", "targets", "epsilon"}  # beside the plain options


def _check_share(name: str, value: object) -> None:
    if not (isinstance(value, Real) and 0 < float(value) < 1):
        raise InputError(f"{name} must lie between 0 and 1, not {value}")


@dataclass(eq=False, kw_only=True, slots=True)
class BetweennessOptions(ReachOptions):
    edges: bool = option(Kind.FLAG, is_plain=True)
    normalized: bool = option(Kind.FLAG, marks_checkpoint=False, is_plain=True)
    endpoints: bool = option(Kind.FLAG, is_plain=True)
    # These four mark a checkpoint by the pairs that they leave: see `job_identity`.
    sources: Array | None = option(Kind.VERTICES, marks_checkpoint=False)
    targets: Array | None = option(Kind.VERTICES, marks_checkpoint=False)
    source_weights: Array | None = option(Kind.WEIGHTS, marks_checkpoint=False)
    target_weights: Array | None = option(Kind.WEIGHTS, marks_checkpoint=False)
    trips: Csr | None = option(Kind.TRIPS)  # by origin
    samples: int | None = option(Kind.NUMBER, check=whole_number)
    epsilon: float | None = option(Kind.NUMBER, check=_check_share)
    delta: float = option(Kind.NUMBER, DEFAULT_DELTA, marks_checkpoint=False, is_plain=True)
    seed: int | None = option(Kind.NUMBER, marks_checkpoint=False, is_plain=True)

    @property
    def is_random(self) -> bool:
        return self.samples is not None or self.epsilon is not None

    @property
    def weighs_pairs(self) -> bool:
        return self.source_weights is not None or self.target_weights is not None or self.trips is not None

    def possible_pairs(self, vertices: int) -> int:
        """Those that could count for one vertex or edge: what normalising divides by."""
        others = vertices - (0 if self.edges or self.endpoints else 1)
        return max(others * (others - 1), 1)

    def check_together(self) -> None:
        if self.edges and self.endpoints:
            raise InputError(
                "endpoints has no meaning for edge scores: a path's first and last edge always count"
            )
        ReachOptions.check_together(self)
        if self.trips is not None and not (self.source_weights is None and self.target_weights is None):
            raise InputError("trips say what each pair counts for, so they take no source or target weights")
        if self.no_through is not None and self.endpoints and self.trips is None:
            raise InputError("endpoints works with no-through only for trips: leave one of the two out")
        if self.epsilon is not None:
            self._check_with_epsilon()

    def _check_with_epsilon(self) -> None:
        _check_share("delta", self.delta)
        if self.samples is not None:
            raise InputError("samples and epsilon are two ways to estimate: choose one")
        if self.trips is None and self.weighs_pairs:
            raise InputError("epsilon treats all pairs alike: with source or target weights, use samples")
        if set(self.not_plain()) - _WITH_EPSILON:
            raise InputError(
                "epsilon takes no trips, decay, radii or no-through: use samples for an estimate"
            )
        if self.uses_weights:
            raise InputError("epsilon works on unweighted paths only: use samples for a weighted estimate")
