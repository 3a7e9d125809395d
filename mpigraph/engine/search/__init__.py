"""Searches that list the arcs of shortest paths, and what prepares them."""
