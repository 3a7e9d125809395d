"""What the rows of an edge list say, beyond its columns: its header, its direction, and doubtful lines."""
