"""The `generate` command: seeded random graphs, and grids."""
