"""What a user asks of betweenness: the flags, or the keywords."""

from dataclasses import dataclass
from numbers import Real

from mpigraph.core.arguments import whole_number
from mpigraph.core.csr import Array, Csr
from mpigraph.core.metric import ReachOptions
from mpigraph.errors import InputError

DEFAULT_DELTA = 0.1


@dataclass(eq=False, kw_only=True, slots=True)
class Options(ReachOptions):
    edges: bool = False
    normalized: bool = False
    endpoints: bool = False
    sources: Array | None = None  # indices
    targets: Array | None = None
    source_weights: Array | None = None  # by vertex
    target_weights: Array | None = None
    trips: Csr | None = None  # by origin
    samples: int | None = None
    epsilon: float | None = None
    delta: float = DEFAULT_DELTA
    seed: int | None = None

    @property
    def is_random(self) -> bool:
        return self.samples is not None or self.epsilon is not None

    @property
    def weighs_pairs(self) -> bool:
        return self.source_weights is not None or self.target_weights is not None or self.trips is not None

    @property
    def models_travel(self) -> bool:
        return not (
            self.trips is None and self.decay is None and self.radii is None and self.no_through is None
        )

    @property
    def restricts_pairs(self) -> bool:
        has_subsets = self.sources is not None or self.targets is not None
        return has_subsets or self.is_random or self.weighs_pairs or self.models_travel

    def possible_pairs(self, vertices: int) -> int:
        """Those that could count for one vertex or edge: what normalising divides by."""
        others = vertices - (0 if self.edges or self.endpoints else 1)
        return max(others * (others - 1), 1)

    def check(self) -> None:
        if self.edges and self.endpoints:
            raise InputError(
                "endpoints has no meaning for edge scores: a path's first and last edge always count"
            )
        ReachOptions.check(self)
        if self.trips is not None and not (self.source_weights is None and self.target_weights is None):
            raise InputError("trips say what each pair counts for, so they take no source or target weights")
        if self.no_through is not None and self.endpoints and self.trips is None:
            raise InputError("endpoints works with no-through only for trips: leave one of the two out")
        if self.samples is not None:
            whole_number("samples", self.samples)
        if self.epsilon is not None:
            if self.samples is not None:
                raise InputError("samples and epsilon are two ways to estimate: choose one")
            if self.models_travel:
                raise InputError(
                    "epsilon takes no trips, decay, radii or no-through: use samples for an estimate"
                )
            if self.weighs_pairs:
                raise InputError("epsilon treats all pairs alike: with source or target weights, use samples")
            if self.uses_weights:
                raise InputError(
                    "epsilon works on unweighted paths only: use samples for a weighted estimate"
                )
            for name, value in (("epsilon", self.epsilon), ("delta", self.delta)):
                if not (isinstance(value, Real) and 0 < value < 1):
                    raise InputError(f"{name} must lie between 0 and 1, not {value}")
