"""NetworkX adds keywords from release to release, and passes a backend all of them, with their defaults."""

import inspect
import zlib
from collections.abc import Callable
from functools import cache, wraps
from typing import Any

import networkx as nx

from mpigraph.errors import warn_caller
from mpigraph.nxbackend.snapshot import declined
from mpigraph.parallel.team import team_of

_TEAM = ("threads", "comm", "progress", "checkpoint", "checkpoint_every")  # what `**team` takes
_signature = cache(inspect.signature)


def known_arguments(function: Callable[..., Any], args: Any, kwargs: dict[str, Any]) -> dict[str, Any]:
    """A call's arguments by name. One that `function` lacks is declined, unless it is at its default."""
    ours = _signature(function).parameters
    theirs = _signature(
        getattr(nx, function.__name__, None) or getattr(nx.community, function.__name__)
    ).parameters
    places = [name for name, it in theirs.items() if it.kind is it.POSITIONAL_OR_KEYWORD]
    if len(args) > len(places) or not kwargs.keys().isdisjoint(places[: len(args)]):
        raise TypeError(f"{function.__name__}() got too many arguments, or one of them twice")
    known = {}
    for name, value in (dict(zip(places, args, strict=False)) | kwargs).items():
        if (name in ours and name != "team") or (name in _TEAM and "team" in ours):
            known[name] = value
        elif name not in theirs or not _is_default(value, theirs[name].default):
            raise declined(f"it does not know the argument {name!r}")
    return known


def with_defaults(function: Callable[..., Any], args: Any, kwargs: dict[str, Any]) -> dict[str, Any]:
    call = _signature(function).bind(**known_arguments(function, args, kwargs))
    call.apply_defaults()
    return call.arguments


def dispatched(function: Callable[..., Any]) -> Callable[..., Any]:
    """Marks a function that NetworkX calls."""

    @wraps(function)
    def called(*args: Any, **kwargs: Any) -> Any:
        known = known_arguments(function, args, kwargs)
        if known.get("comm") is not None and not _is_same_everywhere(known):
            warn_caller(
                "the ranks passed different graphs, so each gets the result for its own, and works alone"
            )
            del known["comm"]
        return function(**known)

    return called


def _is_same_everywhere(known: dict[str, Any]) -> bool:
    """Collective. Each rank labels the result with its own nodes, and may not wait for the others."""
    with team_of(known["comm"]) as team:
        if team.size == 1:
            return True
        graph, weight = known["G"], known.get("weight", known.get("distance"))
        number = {node: place for place, node in enumerate(graph)}
        edges = [
            (number[u], number[v], None if callable(weight) else data.get(weight))
            for u, v, data in graph.edges(data=True)
        ]
        digest = zlib.crc32(repr((len(graph), graph.is_directed(), edges)).encode())
        return len(set(team.allgather(digest))) == 1


def _is_default(value: Any, default: Any) -> bool:
    return value is default or (type(value) is type(default) and bool(value == default))
