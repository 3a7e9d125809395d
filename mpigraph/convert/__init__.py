"""The `convert` command; `mpigraph.read` and `mpigraph.write` do its work."""
