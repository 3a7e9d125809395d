"""Bytes to fields and back: sources, the scanner, numbers and labels."""
