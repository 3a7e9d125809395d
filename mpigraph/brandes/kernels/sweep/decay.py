"""Decay in the sweep. A source's weight fades along its paths, by a fixed factor on each shortcut.

A vertex with one link borrows its tail's row of weights, as it does its counts, and only notes how much
further they have faded. So no exponential is taken while sweeping.
"""

import cython
from cython.cimports.mpigraph.brandes.kernels.sweep.lanes import link_ptr, node_ptr, row_combine, rows_ptr
from cython.cimports.mpigraph.brandes.kernels.weighting import PairWeighting
from cython.cimports.mpigraph.core.decay import falloff
from cython.cimports.mpigraph.core.kinds import i64, i64_ptr, u64
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.hierarchy.lanes import LANES

from mpigraph.hierarchy.shortcuts import Hierarchy


@cython.final
@cython.cclass
class Decay(Workspace):
    def __init__(self, weighting: PairWeighting, hierarchy: Hierarchy, rows: i64) -> None:
        shortcuts: i64 = len(hierarchy.length)
        lengths: i64_ptr = self.longs(hierarchy.length)
        i: i64
        self.factor = self.reals_or(None, shortcuts + 1, 1)
        for i in range(shortcuts):
            self.factor[i] = falloff(weighting.exponent(lengths[i]))
        self.own_rows, self.scales = self.new_reals(2 * rows * LANES), self.new_reals(rows)
        self.tail_rows, self.masks = cython.cast(rows_ptr, self.new_words(rows)), self.new_words(rows)

    @cython.cfunc
    @cython.nogil
    def carry(self, nodes: node_ptr, row: i64, links: link_ptr, has_backs: cython.bint) -> cython.bint:
        """Give a row its weights, and its `backs` if those differ. Returns whether they are new."""
        node: node_ptr = nodes + row
        tail: node_ptr = nodes + links.tail
        served: u64 = 0
        i: i64
        if node.links <= 1:
            if node.links:
                node.weights, node.backs = tail.weights, tail.backs
                node.fade = tail.fade * self.factor[links.shortcut]
            return False
        for i in range(node.links):
            tail = nodes + links[i].tail
            self.tail_rows[i], self.scales[i] = tail.weights, tail.fade * self.factor[links[i].shortcut]
            self.masks[i] = links[i].lanes & ~served  # tied links are equally long
            served |= links[i].lanes
        node.weights = node.backs = self.own_rows + 2 * row * LANES
        node.fade = 1
        row_combine(node.weights, True, self.tail_rows, self.scales, self.masks, node.links)
        if has_backs:
            for i in range(node.links):
                self.tail_rows[i] = nodes[links[i].tail].backs
            node.backs += LANES
            row_combine(node.backs, True, self.tail_rows, self.scales, self.masks, node.links)
        return True
