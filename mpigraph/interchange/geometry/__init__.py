"""Lines on the ground as a graph. These modules need the `geo` extra, and are loaded only for lines."""
