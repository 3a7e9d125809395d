"""Brandes's algorithm (2001) as it was published. Read it first: each kernel is a variation on it.

A search from the source s counts the shortest paths to each vertex. Then, from the farthest vertex back, the
*dependency* of s on v, which is the share of all its shortest paths that pass through v, follows from

    dependency(v) = the sum of paths(v) / paths(w) × (1 + dependency(w))

over the *links* (v, w): the arcs that lie on a shortest path from s. Betweenness is the sum over the sources.

The kernels keep share(w) = (1 + dependency(w)) / paths(w), which saves a division for each link, and let a
target count for its demand in place of the 1. one_source.py does just that. hops.py and relax.py do it for
32 sources at once, tiny.py for 8, and sweep/ for 64, with shortcuts in place of arcs.
"""

from heapq import heappop, heappush

import numpy as np

from mpigraph.core.csr import Array, Csr


def plain_betweenness(csr: Csr) -> Array:
    """Over ordered pairs, for whole lengths above zero."""
    scores = np.zeros(csr.vertices)
    for source in range(csr.vertices):
        links = _links(csr, source)
        paths, dependency = np.zeros((2, csr.vertices))
        paths[source] = 1
        for v, w in links:
            paths[w] += paths[v]
        for v, w in reversed(links):
            dependency[v] += paths[v] / paths[w] * (1 + dependency[w])
        dependency[source] = 0
        scores += dependency
    return scores


def _links(csr: Csr, source: int) -> list[tuple[int, int]]:
    """Dijkstra's search. Every link into a vertex comes before every link out of it."""
    links, distance, offers = [], {}, [(0, source, source)]
    while offers:
        length, v, w = heappop(offers)
        if w not in distance:
            distance[w] = length
            for arc in range(csr.offsets[w], csr.offsets[w + 1]):
                heappush(
                    offers, (length + (1 if csr.weights is None else csr.weights[arc]), w, csr.heads[arc])
                )
        if length == distance[w] and w != source:
            links.append((v, w))
    return links
