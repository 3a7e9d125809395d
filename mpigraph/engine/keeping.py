"""Lets what was built for a graph stay with it for its next call.

A kept value depends on nothing but its owner and its arguments, so it changes no bit of a result. Two threads
may both build one; either will do. No value points back at its owner, so all go as soon as the graph does.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

from mpigraph.core.graph_arrays import GraphArrays

P = ParamSpec("P")
T = TypeVar("T")
_MOST_ENTRIES = 8  # for each owner
_MOST_BYTES = 1 << 26  # of a value that may outgrow its graph, and so tells its `nbytes`
_LARGEST_KEPT = 1 << 20  # vertices and arcs; beside a larger graph's searches, preparing is cheap
_MEMOS: WeakKeyDictionary[GraphArrays, dict[Any, Any]] = WeakKeyDictionary()


def memo_of(graph: GraphArrays) -> dict[Any, Any] | None:
    return memo_at_any_size(graph) if graph.num_vertices + len(graph.csr.heads) <= _LARGEST_KEPT else None


def memo_at_any_size(graph: GraphArrays) -> dict[Any, Any]:
    """For what costs far more to build than the call that needs it."""
    return _MEMOS.setdefault(graph, {})


def kept(build: Callable[P, T]) -> Callable[P, T]:
    """Remembers results in the first argument's dict `memo`, unless that is None. Keywords do not count."""

    @wraps(build)
    def recall(*arguments: P.args, **keywords: P.kwargs) -> T:
        owner: Any = arguments[0]
        if (store := owner.memo) is None:
            return build(*arguments, **keywords)
        key = (build, *arguments[1:])
        if found := store.get(key):
            known: T = found[0]
            return known
        value = build(*arguments, **keywords)
        if getattr(value, "nbytes", 0) <= _MOST_BYTES:
            if len(store) >= _MOST_ENTRIES:
                store.clear()
            store[key] = (value,)
        return value

    return recall
