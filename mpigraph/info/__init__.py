"""The `info` command: what a graph looks like."""
