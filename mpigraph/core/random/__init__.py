"""Seeded random streams, and the random graphs drawn from them."""
