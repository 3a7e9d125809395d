"""What a user asks of betweenness: the flags, or the keywords."""

from dataclasses import dataclass
from numbers import Real

from mpigraph.core.arguments import whole_number
from mpigraph.core.csr import Array
from mpigraph.core.metric import LengthOptions
from mpigraph.errors import InputError

DEFAULT_DELTA = 0.1


@dataclass(eq=False, kw_only=True, slots=True)
class Options(LengthOptions):
    edges: bool = False
    normalized: bool = False
    endpoints: bool = False
    sources: Array | None = None  # indices
    targets: Array | None = None
    source_weights: Array | None = None  # by vertex
    target_weights: Array | None = None
    samples: int | None = None
    epsilon: float | None = None
    delta: float = DEFAULT_DELTA
    seed: int | None = None

    @property
    def is_random(self) -> bool:
        return self.samples is not None or self.epsilon is not None

    @property
    def weighs_pairs(self) -> bool:
        return self.source_weights is not None or self.target_weights is not None

    @property
    def restricts_pairs(self) -> bool:
        return self.is_random or self.weighs_pairs or self.sources is not None or self.targets is not None

    def possible_pairs(self, vertices: int) -> int:
        """Those that could count for one vertex or edge: what normalising divides by."""
        others = vertices - (0 if self.edges or self.endpoints else 1)
        return max(others * (others - 1), 1)

    def check(self) -> None:
        if self.edges and self.endpoints:
            raise InputError(
                "endpoints has no meaning for edge scores: a path's first and last edge always count"
            )
        LengthOptions.check(self)
        if self.samples is not None:
            whole_number("samples", self.samples)
        if self.epsilon is not None:
            if self.samples is not None:
                raise InputError("samples and epsilon are two ways to estimate: choose one")
            if self.weighs_pairs:
                raise InputError("epsilon treats all pairs alike: with source or target weights, use samples")
            if self.uses_weights:
                raise InputError(
                    "epsilon works on unweighted paths only: use samples for a weighted estimate"
                )
            for name, value in (("epsilon", self.epsilon), ("delta", self.delta)):
                if not (isinstance(value, Real) and 0 < value < 1):
                    raise InputError(f"{name} must lie between 0 and 1, not {value}")
