"""A graph that can be edited."""

from mpigraph.hashgraph.mutable import HashGraph

__all__ = ["HashGraph"]
