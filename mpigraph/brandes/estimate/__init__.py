"""Betweenness from a sample of the sources, or of the paths."""
