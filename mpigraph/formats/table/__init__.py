"""Fields to meaning: the header, what its columns say, and doubts."""
