# distutils: extra_compile_args = -funroll-loops
"""The search of a sweep: the distances and the counts of paths.

The sources *rise* to their ancestors. Then the walk *falls* through the tree, and each vertex takes the least
of what its shortcuts offer. A shortcut that gives that distance in some lane is a *link*. The links of the
vertices that are entered and not yet left are stacked on the tape, and flows.py passes flows back along them.
"""

import cython
from cython.cimports.mpigraph.brandes.kernels.sweep.classes import Classes
from cython.cimports.mpigraph.brandes.kernels.sweep.flows import Flows
from cython.cimports.mpigraph.brandes.kernels.sweep.lanes import (
    link_ptr,
    node_ptr,
    row_combine,
    row_exceeds,
    rows_ptr,
)
from cython.cimports.mpigraph.brandes.kernels.sweep.tape import (
    CELL,
    Entry,
    classes_of,
    entry_at,
    entry_ptr,
    push,
    push_rows,
    strip_ptr,
)
from cython.cimports.mpigraph.brandes.kernels.sweep.zeros import fewest_zeros
from cython.cimports.mpigraph.brandes.kernels.tally import Tally
from cython.cimports.mpigraph.core.kinds import f64_ptr, i32, i32_ptr, i64, i64_ptr, u64, u64_ptr
from cython.cimports.mpigraph.core.limits import MOST_PATHS
from cython.cimports.mpigraph.hierarchy.lanes import LANES, origin, row_bytes, row_nearest, rows_of_sources
from cython.cimports.mpigraph.hierarchy.walk import Walk

from mpigraph.brandes.kernels.inputs import Scoring
from mpigraph.engine.plans import Plan


@cython.final
@cython.cclass
class Search(Walk):
    """Sweeps one strip at a time.

    If a `recording` is NULL, the strip goes through the whole subtree, and is accumulated on the way.
    Otherwise it passes by the parts that are cut off, the place of its first entry is noted there, and one of
    the `finish` methods accumulates it later.
    """

    def __init__(self, plan: Plan, scoring: Scoring, tally: Tally, recorded_cells: int) -> None:
        assert plan.shortcuts and plan.shortcuts.contents
        hierarchy, contents = plan.shortcuts.hierarchy, plan.shortcuts.contents
        super().__init__(hierarchy)
        n, shortcuts, rows = plan.csr.num_vertices, len(hierarchy.upper), self.rows
        self.limit += origin(self.kind)
        cells = recorded_cells + 2 * shortcuts + rows + LANES
        self.tape.cells, self.tape.top = cython.cast(link_ptr, self.new_bytes(cells * CELL)), 1
        self.flows = Flows(plan, scoring, tally, rows)
        self.nodes, self.flows.links = self.flows.nodes, self.tape.cells
        self.paths, self.no_shortcut = self.reals(contents.paths), shortcuts
        self.sources, self.is_halved = self.ints(plan.sources), plan.is_halved
        self.has_pair_weights, self.has_radii = bool(scoring.pair_weights), plan.columns > 1

        self.distances, self.ones = self.new_bytes(8 * rows * LANES), self.reals_or(None, LANES, 1)
        self.sigma = self.new_reals(rows * LANES)
        self.last_offer, self.offers = self.new_ints(n), self.new_ints(3 * (shortcuts + LANES + 1))
        self.tails, self.tail_shortcuts = self.new_ints(rows), self.new_ints(rows)
        self.tail_lengths, self.tight = self.new_longs(rows), self.new_words(rows)
        self.tail_sigma, self.tail_paths = cython.cast(rows_ptr, self.new_words(rows)), self.new_reals(rows)
        if contents.zeros is not None:
            self.zeros, self.zero_rows = self.reals(contents.zeros), self.new_reals(rows * LANES)
            self.no_zeros = self.new_reals(LANES)
        rows_of_sources(self.kind, self.distances, self.height)
        if cuts := plan.cuts:
            self.part_of, self.root_of_part = self.ints(cuts.part_of), self.ints(cuts.root)
            self.classes = Classes(cuts, self.kind)
            self.classes.join(self.flows, cython.address(self.tape), self.distances, self.zero_rows)

    @cython.cfunc
    @cython.nogil
    def from_sources(self, first: i64, used: i64, recording: i32_ptr) -> cython.void:
        sources: i32_ptr = self.sources + first
        top: i32 = self.root_of(sources[used - 1])
        first_root: i32 = self.root_of(sources[0])
        lowest: i32 = sources[0] if self.is_halved else first_root - self.size[first_root] + 1
        row: i32
        self.next_entry = recording
        self._start_lanes(first, used)
        end: i32 = self._rise(sources, used)
        if recording != cython.NULL:
            for row in range(self.height + LANES, end):
                self._record(row)
            self._fall(top, lowest, sources, used, end - 1, True)
        else:
            self._fall(top, lowest, sources, used, end - 1, False)
            for row in range(end - 1, self.height + LANES - 1, -1):
                self._leave(row)
            self.flows.end_batch(first, used)

    @cython.cfunc
    @cython.nogil
    def from_classes(self, part: i32, strip: strip_ptr, recording: i32_ptr) -> cython.void:
        top: i32 = self.root_of_part[part]
        i: i64
        self.next_entry = recording
        self.flows.start_classes(strip.weights)
        self.classes.start_at_boundary(part, strip)
        if recording != cython.NULL:
            for i in range(self.classes.width):
                self._record(self.classes.rows[i])
            self._fall(top, top - self.size[top] + 1, cython.NULL, 0, 0, True)
        else:
            self._fall(top, top - self.size[top] + 1, cython.NULL, 0, 0, False)
            self.classes.keep_dependencies(part, strip)

    @cython.cfunc
    @cython.nogil
    def finish_sources(self, first: i64, used: i64, recording: i32) -> cython.void:
        self._start_lanes(first, used)
        self._replay(recording, 0)
        self.flows.end_batch(first, used)

    @cython.cfunc
    @cython.nogil
    def finish_classes(self, part: i32, strip: strip_ptr) -> cython.void:
        self.flows.start_classes(strip.weights)
        self._replay(strip.recording, self.depth[self.root_of_part[part]])
        self.classes.keep_dependencies(part, strip)

    @cython.cfunc
    @cython.nogil
    def _start_lanes(self, first: i64, used: i64) -> cython.void:
        lane: i64
        for lane in range(used):
            start: node_ptr = self.nodes + self.height + lane
            start.reached = start.own = cython.cast(u64, 1) << lane
            start.sigma, start.zeros = self.ones, self.no_zeros
        self.flows.start_batch(first, used)

    @cython.cfunc
    @cython.nogil
    def _rise(self, sources: i32_ptr, used: i64) -> i32:
        """Give a row to each ancestor that a source reaches by rising alone. Returns the next free row."""
        offers = self.offers
        row: i32 = self.height + LANES
        made: i32 = 0
        lane: i64
        shortcut: i64
        for lane in range(used):
            v: i32 = sources[lane]
            self._set_tail(0, self.height + lane, self.no_shortcut)
            # Where the next source's way joins this one, that source goes on.
            while v >= 0 and (lane + 1 == used or v < sources[lane + 1]):
                count: i64 = v == sources[lane]
                offer: i32 = self.last_offer[v]
                self.last_offer[v] = 0
                while offer:
                    self._set_tail(count, offers[3 * offer + 1], offers[3 * offer + 2])
                    offer = offers[3 * offer]
                    count += 1
                if self._enter_risen(row, v, count, cython.cast(u64, v == sources[lane]) << lane, 0):
                    for shortcut in range(self.rising[v], self.rising[v + 1]):
                        made += 1
                        offers[3 * made] = self.last_offer[self.upper[shortcut]]
                        self.last_offer[self.upper[shortcut]] = made
                        offers[3 * made + 1], offers[3 * made + 2] = row, shortcut
                    row += 1
                v = self.parent[v]
        return row

    @cython.cfunc
    @cython.nogil
    def _fall(
        self, top: i32, lowest: i32, sources: i32_ptr, used: i64, risen: i32, is_recorded: cython.bint
    ) -> cython.void:
        """Backwards through the postorder from `top` to `lowest`: a walk that takes parents first."""
        depth, falling, nodes = self.depth, self.falling, self.nodes
        lane: i64 = used - 1
        next_source: i32 = sources[lane] if used else -1
        wanted: u64 = ~cython.cast(u64, 0)
        deepest: i32 = depth[top] - 1
        v: i32 = top
        i: i64
        while v >= lowest:
            row: i32 = depth[v]
            if is_recorded:
                part: i32 = self.part_of[v]
                if self.root_of_part[part] == v and v != top and next_source <= v - self.size[v]:
                    self._pass_by(part, wanted)
                    v -= self.size[v]
                    continue
            else:
                while deepest >= row:
                    self._leave(deepest)
                    deepest -= 1
            start: i64 = falling[v]
            count: i64 = falling[v + 1] - start
            if risen >= self.height + LANES and nodes[risen].vertex == v:
                own: u64 = nodes[risen].own
                self._set_tail(0, risen, self.no_shortcut)
                for i in range(count):
                    self._set_tail(i + 1, self.upper_depth[start + i], start + i)
                self._enter_risen(row, v, count + 1, own, wanted & ~own)
                wanted &= ~own if self.is_halved else wanted
                lane -= own != 0
                next_source = sources[lane] if lane >= 0 else -1
                risen -= 1
            else:
                self._link(row, v, self.upper_depth + start, self.length + start, count, start)
                nodes[row].own, nodes[row].wanted, nodes[row].is_plain = 0, wanted, ~wanted == 0
                self._settle(row)
            if is_recorded:
                self._record(row)
            else:
                deepest = row
            self.is_reached[row] = nodes[row].reached != 0
            v = v - 1 if nodes[row].reached else self.after_unreached(v, next_source)
        while deepest >= depth[top]:
            self._leave(deepest)
            deepest -= 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _set_tail(self, place: i64, row: i32, shortcut: i32) -> cython.void:
        self.tails[place], self.tail_shortcuts[place] = row, shortcut
        self.tail_lengths[place] = 0 if shortcut == self.no_shortcut else self.length[shortcut]

    @cython.cfunc
    @cython.nogil
    def _enter_risen(self, row: i32, v: i32, count: i64, own: u64, wanted: u64) -> cython.bint:
        node: node_ptr = self.nodes + row
        i: i32
        self._link(row, v, self.tails, self.tail_lengths, count, 0)
        for i in range(node.first_link, self.tape.top):
            self.tape.cells[i].shortcut = self.tail_shortcuts[self.tape.cells[i].shortcut]
        node.own, node.wanted, node.is_plain = own, wanted, False
        self._settle(row)
        return node.reached != 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _link(
        self, row: i32, v: i32, tails: i32_ptr, lengths: i64_ptr, count: i64, first: i64
    ) -> cython.void:
        """Take the distances of a row, and stack the shortcuts that give them."""
        node: node_ptr = self.nodes + row
        tight: u64_ptr = self.tight
        link: link_ptr = self.tape.cells + self.tape.top
        reached: u64 = 0
        tied: u64 = 0
        links: i32 = 0
        i: i64
        row_nearest(self.kind, self.distances, row, tails, lengths, count, self.limit, tight)
        for i in range(count):
            lanes: u64 = tight[i]
            link[links].lanes, link[links].tail, link[links].shortcut = lanes, tails[i], first + i
            links += lanes != 0
            tied |= reached & lanes
            reached |= lanes
        node.vertex, node.reached, node.is_tied = v, reached, tied != 0
        node.sigma, node.entry = cython.NULL, 0
        node.first_link, node.links = self.tape.top, links
        node.shared_delta, node.shared_delta_back, node.delta, node.has_row = 0, 0, 0, False
        self.tape.top += links

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _settle(self, row: i32) -> cython.void:
        """What else a row needs once it has its links. Only a tie makes its counts matter."""
        node: node_ptr = self.nodes + row
        if self.zeros != cython.NULL:
            own_zeros: f64_ptr = self.zero_rows + cython.cast(i64, row) * LANES
            links: link_ptr = self.tape.cells + node.first_link
            fewest_zeros(self.nodes, row, links, self.zeros, own_zeros, self.no_zeros)
            self.tape.top = node.first_link + node.links
        if node.is_tied or self.has_radii:  # each radius takes a copy of the node now
            self._count(row)
        if self.has_pair_weights:
            self.flows.enter_weighted(row, self.distances + row * row_bytes(self.kind))

    @cython.cfunc
    @cython.nogil
    def _count(self, row: i32) -> cython.void:
        """Give a row its counts of paths, and first each of its tails that has none yet."""
        nodes = self.nodes
        node: node_ptr = nodes + row
        link: link_ptr = self.tape.cells + node.first_link
        i: i32
        for i in range(node.links):
            if nodes[link[i].tail].sigma == cython.NULL:
                self._count(link[i].tail)
        is_new: cython.bint = node.is_tied
        sigma, paths, lanes = self.tail_sigma, self.tail_paths, self.tight
        node.sigma = nodes[link.tail].sigma if node.links else self.ones
        for i in range(node.links):
            sigma[i], paths[i] = nodes[link[i].tail].sigma, self.paths[link[i].shortcut]
            lanes[i] = link[i].lanes
            is_new |= (sigma[i] != node.sigma) | (paths[i] != 1)
        if is_new:
            if self.next_entry == cython.NULL:
                node.sigma = self.sigma + cython.cast(i64, row) * LANES
            else:
                node.sigma = push_rows(cython.address(self.tape), 1)
            row_combine(node.sigma, True, sigma, paths, lanes, node.links)
            self.overflows |= row_exceeds(node.sigma, MOST_PATHS)
        if node.entry:
            entry_at(cython.address(self.tape), node.entry).node.sigma = node.sigma

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _leave(self, row: i32) -> cython.void:
        self.tape.top = self.nodes[row].first_link
        if self.nodes[row].links:
            self.flows.leave(row)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _new_entry(self, size: i64) -> entry_ptr:
        self.next_entry[0] = push(cython.address(self.tape), size)
        entry: entry_ptr = entry_at(cython.address(self.tape), self.next_entry[0])
        entry.next, self.next_entry = 0, cython.address(entry.next)
        return entry

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _record(self, row: i32) -> cython.void:
        entry: entry_ptr = self._new_entry(cython.sizeof(Entry))
        entry.node, entry.row = self.nodes[row], row
        self.nodes[row].entry = cython.cast(link_ptr, entry) - self.tape.cells

    @cython.cfunc
    @cython.nogil
    def _pass_by(self, part: i32, wanted: u64) -> cython.void:
        """Leave a part and all below it to the classes, which take the wanted lanes in."""
        i: i64
        if self.depth[self.root_of_part[part]] > 0:  # or it is another tree, which no lane reaches
            for i in range(self.classes.boundary_starts[part], self.classes.boundary_starts[part + 1]):
                if self.nodes[self.classes.boundary_rows[i]].sigma == cython.NULL:
                    self._count(self.classes.boundary_rows[i])
            entry: entry_ptr = self._new_entry(cython.sizeof(Entry) + 4 * LANES)
            entry.row, entry.node.reached = ~part, self.classes.sort(part, wanted, classes_of(entry))

    @cython.cfunc
    @cython.nogil
    def _replay(self, place: i32, top_row: i32) -> cython.void:
        """Accumulate a recorded strip: the same walk, with the nodes from the tape in place of a search."""
        bottom: i32 = self.tape.top
        deepest: i32 = top_row - 1
        last_risen: i32 = 0
        row: i32
        while place:
            entry: entry_ptr = entry_at(cython.address(self.tape), place)
            place = entry.next
            if entry.row < 0:
                if entry.node.reached:
                    self.classes.hand_back(~entry.row, entry.node.reached, classes_of(entry))
                continue
            if entry.row >= self.height:
                last_risen = entry.row
            elif entry.row >= top_row:  # or it is on the boundary
                for row in range(deepest, entry.row - 1, -1):
                    self._leave(row)
                deepest = entry.row
            self.nodes[entry.row] = entry.node
        for row in range(deepest, top_row - 1, -1):
            self._leave(row)
        for row in range(last_risen, self.height + LANES - 1, -1):
            self._leave(row)
        self.tape.top = bottom
