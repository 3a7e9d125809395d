"""Ways to divide a graph: into components, into biconnected blocks, and into cells for ranks."""
