"""Brandes's algorithm (2001) as it was published. Read it first: each kernel is a variation on it.

A search from the source s counts sigma(v), the number of shortest paths to each vertex v. Then, from the
farthest vertex back, comes the *dependency* of s on v, the share of all its shortest paths that pass there:

    delta(v) = the sum of sigma(v) / sigma(w) × (1 + delta(w))

over the *links* (v, w): the arcs that lie on a shortest path from s. Betweenness is the sum over the sources.

The kernels keep the *coefficient* (1 + delta(w)) / sigma(w), which saves a division for each link, and put
the pair's weight in place of the 1. one_source.py does just that. hops.py and relax.py do it for 32 sources
at once, and sweep/ for 64, with shortcuts in place of arcs.
"""

from heapq import heappop, heappush

import numpy as np

from mpigraph.core.csr import Array, Csr


def plain_betweenness(csr: Csr) -> Array:
    """Over ordered pairs, for whole lengths above zero."""
    scores = np.zeros(csr.num_vertices)
    for source in range(csr.num_vertices):
        links = _links(csr, source)
        sigma, delta = np.zeros((2, csr.num_vertices))
        sigma[source] = 1
        for v, w in links:
            sigma[w] += sigma[v]
        for v, w in reversed(links):
            delta[v] += sigma[v] / sigma[w] * (1 + delta[w])
        delta[source] = 0
        scores += delta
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
