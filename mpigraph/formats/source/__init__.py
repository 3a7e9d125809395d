"""From a path to bytes: pipes, compression, archives, and workbooks as text. Nothing is written to disk."""
