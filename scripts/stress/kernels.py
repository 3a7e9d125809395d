"""Learns which kernels run. This is the only part of the test that knows mpigraph from inside."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from types import SimpleNamespace
from typing import Any

# The modules that make kernels, with the classes that they name. Others come from their `vector_kernel`.
_MAKERS = {
    "mpigraph.brandes.kernels.scorer": ("paths", ["OneSourceKernel"]),
    "mpigraph.engine.distances": ("distances", ["SingleKernel"]),
    "mpigraph.closeness.efficiency": ("efficiency", []),
    "mpigraph.communities.pieces": ("communities", ["Updater"]),
    "mpigraph.distances.nearest_targets": ("nearest", ["Shortlists"]),
}
_ROWS = ("32 bits", "64 bits", "doubles")


def watch_kernels(tell: Callable[[str], None]) -> None:
    """From now on, `tell` gets the name of each kernel that is made. No choice changes."""

    def watched(purpose: str, kernel: Any) -> Any:
        def make(inputs: Any, *rest: Any) -> Any:
            tell(f"{purpose}: {kernel.__name__}{_variant(kernel.__name__, getattr(inputs, 'plan', inputs))}")
            return kernel(inputs, *rest)

        return make

    def watched_module(purpose: str, find: Any, name: str) -> Any:
        classes = {key: it for key, it in vars(find(name)).items() if isinstance(it, type)}
        return SimpleNamespace(**{key: watched(purpose, it) for key, it in classes.items()})

    for name, (purpose, kernels) in _MAKERS.items():
        names = vars(import_module(name))
        for kernel in kernels:
            names[kernel] = watched(purpose, names[kernel])
        if "vector_kernel" in names:
            names["vector_kernel"] = partial(watched_module, purpose, names["vector_kernel"])


def _variant(kernel: str, plan: Any) -> str:
    if kernel == "OneSourceKernel" and plan.method.name != "SINGLE":
        return f", in place of {plan.method.name}"
    if kernel == "RelaxKernel":
        return ", rounded" if plan.relaxing.rounding else f", {_ROWS[plan.relaxing.kind]}"
    if kernel == "SweepKernel":
        return f", {_ROWS[plan.shortcuts.hierarchy.kind]}" + ", halved" * plan.is_halved
    if kernel == "HopKernel" and plan.thinned:
        return ", thinned"
    return ""
