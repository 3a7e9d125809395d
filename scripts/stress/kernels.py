"""Learns which kernels run. This is the only part of the test that knows mpigraph from inside."""

from collections.abc import Callable
from typing import Any

from mpigraph.brandes.kernels import scorer
from mpigraph.closeness import efficiency
from mpigraph.communities import pieces
from mpigraph.distances import nearest_targets
from mpigraph.engine import distances

# By purpose: the module that makes kernels, and their names there.
_MAKERS = {
    "paths": (scorer, ["OneSourceKernel", "HopKernel", "RelaxKernel", "SweepKernel"]),
    "efficiency": (efficiency, ["Neighbourhoods"]),
    "communities": (pieces, ["Updater"]),
    "nearest": (nearest_targets, ["Shortlists"]),
}
_ROWS = ("32 bits", "64 bits", "doubles")


def watch_kernels(tell: Callable[[str], None]) -> None:
    """From now on, `tell` gets the name of each kernel that is made. No choice changes."""

    def watched(purpose: str, name: str, kernel: Any) -> Any:
        def make(plan: Any, *rest: Any) -> Any:
            tell(f"{purpose}: {name}{_variant(name, plan)}")
            return kernel(plan, *rest)

        return make

    for purpose, (module, names) in _MAKERS.items():
        for name in names:
            setattr(module, name, watched(purpose, name, getattr(module, name)))
    for method, kernel in distances._KERNELS.items():
        distances._KERNELS[method] = watched("distances", f"{method.name.title()}Kernel", kernel)


def _variant(kernel: str, plan: Any) -> str:
    if kernel == "OneSourceKernel" and plan.method.name != "SINGLE":
        return f", in place of {plan.method.name}"
    if kernel == "RelaxKernel":
        return f", {_ROWS[plan.relaxing.kind]}"
    if kernel == "SweepKernel":
        return (
            f", {_ROWS[plan.shortcuts.hierarchy.kind]}"
            + ", halved" * plan.is_halved
            + ", cut" * bool(plan.cuts)
        )
    if kernel == "HopKernel" and plan.pruned:
        return ", pruned"
    return ""
