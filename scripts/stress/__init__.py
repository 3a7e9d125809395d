"""Compares mpigraph with literal versions on random graphs. `make stress` runs it."""
