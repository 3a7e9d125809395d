"""Simple paths between two vertices: all of them, the shortest and the longest."""

from mpigraph.paths.queries import all_paths, count_paths, longest_path, shortest_path

__all__ = ["all_paths", "count_paths", "longest_path", "shortest_path"]
