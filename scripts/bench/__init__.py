"""Benchmarks: a module for each topic, each with a function `run(bench)`."""
