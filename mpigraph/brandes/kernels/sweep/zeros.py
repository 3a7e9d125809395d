"""Arcs of length 0 among doubles, in the sweep: of equally long paths, those with the fewest of them count.

A vertex has a row with that number for each lane. As with its counts, it mostly borrows its tail's.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.mpigraph.brandes.kernels.sweep.lanes import link_ptr, node_ptr, row_exceeds
from cython.cimports.mpigraph.core.kinds import f64_ptr, i32, u64
from cython.cimports.mpigraph.core.machine import trailing_zeros


@cython.cfunc
@cython.nogil
def fewest_zeros(
    nodes: node_ptr, row: i32, links: link_ptr, zeros: f64_ptr, own: f64_ptr, none: f64_ptr
) -> cython.void:
    """Give a row its zeros, in `own` if they are new, and take the lanes with more from its links."""
    node: node_ptr = nodes + row
    is_new: cython.bint = False
    i: i32
    node.zeros = nodes[links.tail].zeros if node.links else none
    for i in range(node.links):
        is_new |= (nodes[links[i].tail].zeros != node.zeros) | (zeros[links[i].shortcut] != 0)
    if not is_new:
        return
    lane: i32
    for lane in range(64):
        own[lane] = INFINITY if node.reached >> lane & 1 else 0
    for i in range(node.links):
        lanes: u64 = links[i].lanes
        while lanes:
            lane, lanes = trailing_zeros(lanes), lanes & (lanes - 1)
            own[lane] = min(own[lane], nodes[links[i].tail].zeros[lane] + zeros[links[i].shortcut])
    if node.is_tied:
        _drop_lanes_with_more(nodes, node, links, zeros, own)
    node.zeros = own if row_exceeds(own, 0) else none


@cython.cfunc
@cython.nogil
def _drop_lanes_with_more(
    nodes: node_ptr, node: node_ptr, links: link_ptr, zeros: f64_ptr, own: f64_ptr
) -> cython.void:
    kept: i32 = 0
    i: i32
    lane: i32
    for i in range(node.links):
        for lane in range(64):
            has_more: u64 = nodes[links[i].tail].zeros[lane] + zeros[links[i].shortcut] > own[lane]
            links[i].lanes &= ~(has_more << lane)
        links[kept] = links[i]
        kept += links[i].lanes != 0
    node.links = kept
