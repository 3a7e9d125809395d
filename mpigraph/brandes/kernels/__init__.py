"""The searches of exact betweenness, a kernel a file, and what they share."""
