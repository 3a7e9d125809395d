"""Elimination orders, their fill, and the shortcuts that let a sweep stand in for a search."""
