# distutils: extra_compile_args = -funroll-loops
"""Classes of sources: those that have the same shortest paths in a part, and can share one lane there.

Two sources outside a part's subtree are *equivalent* in it if their distances to its boundary differ by one
constant, and their counts of paths by one factor (Daniel, Furno, Goglia and Zimeo, 2021). The class's lane
has the rows of its first source, and the sum of all their weights. A hash only says which rows to compare.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.mpigraph.brandes.kernels.sweep.flows import Flows
from cython.cimports.mpigraph.brandes.kernels.sweep.lanes import (
    node_ptr,
    row_scaled,
    rows_in_proportion,
    rows_ptr,
    rows_relative,
)
from cython.cimports.mpigraph.brandes.kernels.sweep.tape import (
    CELL,
    CELLS_A_ROW,
    Roll,
    Slot,
    Strip,
    push,
    push_rows,
    roll_ptr,
    slot_ptr,
    strip_ptr,
    tape_ptr,
)
from cython.cimports.mpigraph.core.keys import bits_of
from cython.cimports.mpigraph.core.kinds import (
    f64,
    f64_ptr,
    i32,
    i32_ptr,
    i64,
    i64_ptr,
    u8_ptr,
    u32,
    u32_ptr,
    u64,
    u64_ptr,
)
from cython.cimports.mpigraph.core.limits import FLOAT_TIE
from cython.cimports.mpigraph.core.machine import count_ones, prefetch, trailing_zeros
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.engine.distances.lanes import row_within
from cython.cimports.mpigraph.hierarchy.lanes import LANES, REAL, SHORT, beyond, row_bytes

from mpigraph.hierarchy.cuts import Cuts

HASH_BITS = 32
_SCRAMBLER = cython.declare(u64, 0x1E3779B97F4A7C15)
_NOISY_BITS = cython.declare(u64, 20)  # of a digest
_OFF_ROUND_NUMBERS = cython.declare(f64, 1.1)  # noise would split a class just where its digest is cut
_EPSILON = cython.declare(f64, 2.0**-52)
_SAME_DISTANCE = cython.declare(f64, _EPSILON * FLOAT_TIE / 32)  # so that all levels together stay in a tie
_SAME_RATIO = cython.declare(u64, 8)  # doubles apart: the rounding of a few sums and a product


@cython.final
@cython.cclass
class Classes(Workspace):
    def __init__(self, cuts: Cuts, kind: int) -> None:
        boundaries = cuts.boundaries
        widest = int(boundaries.degrees().max()) + 1
        self.kind, self.ones = kind, self.reals_or(None, LANES, 1)
        self.boundary_starts, self.boundary_rows = self.longs(boundaries.offsets), self.ints(boundaries.heads)
        self.is_entrance = self.new_bytes(len(boundaries.heads))
        self.rolls = cython.cast(roll_ptr, self.new_bytes(cuts.parts * cython.sizeof(Roll)))
        self.keys, self.ratios = self.new_bytes(widest * row_bytes(kind)), self.new_reals(widest * LANES)
        self.nearest, self.digests = self.new_reals(LANES), self.new_reals(LANES)
        self.hashes, self.hash_mask = self.new_masks(2 * LANES), (1 << HASH_BITS) - 1
        self.spare = self.new_reals(LANES)
        self.sigma, self.reached = cython.cast(rows_ptr, self.new_words(widest)), self.new_words(widest)

    @cython.cfunc
    def join(self, flows: Flows, tape: tape_ptr, distances: u8_ptr, zero_rows: f64_ptr) -> cython.void:
        """Work on the rows of this search."""
        self.flows, self.tape, self.distances, self.zero_rows = flows, tape, distances, zero_rows

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _turn_to(self, part: i32) -> cython.void:
        self.rows = self.boundary_rows + self.boundary_starts[part]
        self.width = self.boundary_starts[part + 1] - self.boundary_starts[part]

    @cython.cfunc
    @cython.nogil
    def sort(self, part: i32, wanted: u64, places: i32_ptr) -> u64:
        """Add each wanted lane that reaches the part to its class, and note which. Returns those lanes."""
        self._turn_to(part)
        lanes: u64 = self._read_boundary(wanted)
        if not lanes:
            return 0
        roll: roll_ptr = self.rolls + part
        if not roll.count:
            memset(self.is_entrance + self.boundary_starts[part], 0, self.width)
            roll.slots, roll.last = 0, cython.NULL
            self._add_strip(roll)
        if roll.slots < 2 * (roll.count + LANES):
            self._grow_table(roll)
        founders: u64 = self._look_up(roll, lanes, places)
        left: u64 = founders
        while left:
            lane: i64 = trailing_zeros(left)
            left &= left - 1
            self._found_class(lane, places[lane])
        left = lanes & ~founders
        while left:
            lane = trailing_zeros(left)
            left &= left - 1
            strip: strip_ptr = self._strip_of(places[lane])
            column: i64 = places[lane] & (LANES - 1)
            if (
                self._has_same_distances(lane, strip, column)
                and self._has_same_counts(lane, strip, column)
                and (self.zero_rows == cython.NULL or self._has_same_zeros(lane, strip, column))
            ):
                strip.weights[column] += self.flows.lane_weight[lane]
            else:  # only the hashes agree
                places[lane] = self._next_place(roll)
                self._found_class(lane, places[lane])
        return lanes

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _read_boundary(self, wanted: u64) -> u64:
        """Take each lane's keys, ratios and hash. Returns the wanted ones that reach it and have weight."""
        nodes: node_ptr = self.flows.nodes
        lanes: u64 = 0
        is_even: cython.bint = True
        i: i64
        for i in range(self.width):
            self.sigma[i], self.reached[i] = nodes[self.rows[i]].sigma, nodes[self.rows[i]].reached
            lanes |= self.reached[i]
            is_even &= self.sigma[i] == self.sigma[0]
        lanes &= wanted & ~row_within(REAL, self.flows.lane_weight, 0)
        if not lanes:
            return 0
        rows_relative(self.kind, self.keys, self.nearest, self.hashes, self.distances, self.rows, self.width)
        if is_even:
            row_scaled(self.digests, True, self.ones, 0)
        else:
            rows_in_proportion(self.ratios, self.digests, self.sigma, self.reached, lanes, self.width)
        return lanes

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _look_up(self, roll: roll_ptr, lanes: u64, places: i32_ptr) -> u64:
        """Give each lane the class that has its hash, or else a new one. Returns the lanes with new ones."""
        table: slot_ptr = roll.table
        hashes: u32_ptr = self.hashes
        last_slot: u32 = roll.slots - 1
        founders: u64 = 0
        free: i32 = self._place_of(roll.last) + roll.last.used
        lane: i64
        for lane in range(LANES):
            key: u64 = hashes[lane] if self.kind == SHORT else cython.cast(u64_ptr, hashes)[lane]
            key += bits_of(self.digests[lane] + _OFF_ROUND_NUMBERS) >> _NOISY_BITS
            hashes[lane] = (key * _SCRAMBLER >> 32) & self.hash_mask
            prefetch(table + (hashes[lane] & last_slot))
            places[lane] = free & -LANES  # a lane without a class must have some place to read, too
        while lanes:
            lane = trailing_zeros(lanes)
            lanes &= lanes - 1
            hash: u32 = hashes[lane]
            slot: u32 = hash & last_slot
            while min(cython.cast(u32, table[slot].place), table[slot].hash ^ hash):  # both, in one branch
                slot = (slot + 1) & last_slot
            is_new: cython.bint = table[slot].place == 0
            place: i32 = table[slot].place | (free & -is_new)
            table[slot].hash, table[slot].place, places[lane] = hash, place, place
            founders |= cython.cast(u64, is_new) << lane
            free += is_new
            if is_new & (free % LANES == 0):
                roll.last.used = LANES
                self._add_strip(roll)
                free = self._place_of(roll.last)
        roll.last.used = free % LANES
        roll.count += count_ones(founders)
        return founders

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _place_of(self, strip: strip_ptr) -> i32:
        return strip.weights - cython.cast(f64_ptr, self.tape.cells)

    @cython.cfunc
    @cython.nogil
    def _next_place(self, roll: roll_ptr) -> i32:
        place: i32 = self._place_of(roll.last) + roll.last.used
        roll.last.used += 1
        roll.count += 1
        if roll.last.used == LANES:
            self._add_strip(roll)
        return place

    @cython.cfunc
    @cython.nogil
    def _add_strip(self, roll: roll_ptr) -> cython.void:
        self.tape.top = (self.tape.top + CELLS_A_ROW - 1) & -CELLS_A_ROW
        place: i32 = push(self.tape, cython.sizeof(Strip) + self.width * CELLS_A_ROW * CELL)
        strip: strip_ptr = cython.cast(strip_ptr, self.tape.cells + place)
        row_scaled(strip.weights, True, self.ones, 0)
        strip.sigma, strip.next = cython.NULL, cython.NULL
        strip.used, strip.uneven, strip.recording = 0, 0, 0
        if self.zero_rows != cython.NULL:
            strip.zeros = push_rows(self.tape, self.width)
            memset(strip.zeros, 0, 8 * LANES * self.width)
        if roll.last == cython.NULL:
            roll.first = strip
        else:
            roll.last.next = strip
        roll.last = strip

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _strip_of(self, place: i32) -> strip_ptr:
        return cython.cast(strip_ptr, cython.cast(f64_ptr, self.tape.cells) + (place & -LANES))

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _has_same_distances(self, lane: i64, strip: strip_ptr, column: i64) -> cython.bint:
        width: i64 = self.width
        differs: i64 = 0
        i: i64
        if self.kind == SHORT:
            short_keys: i32_ptr = cython.cast(i32_ptr, self.keys) + lane
            short_known: i32_ptr = cython.cast(i32_ptr, strip + 1) + column
            for i in range(width):
                differs |= short_keys[i * LANES] ^ short_known[i * LANES]
        elif self.kind != REAL:
            keys: i64_ptr = cython.cast(i64_ptr, self.keys) + lane
            known: i64_ptr = cython.cast(i64_ptr, strip + 1) + column
            for i in range(width):
                differs |= keys[i * LANES] ^ known[i * LANES]
        else:
            # What ties depends on the size of a distance, so sources of another power of 2 stay apart.
            differs = (bits_of(self.nearest[lane]) ^ bits_of(strip.nearest[column])) >> 52
            real_keys: f64_ptr = cython.cast(f64_ptr, self.keys) + lane
            real_known: f64_ptr = cython.cast(f64_ptr, strip + 1) + column
            shift: f64 = self.nearest[lane] - strip.nearest[column]
            for i in range(width):  # two infinities give NaN, which exceeds nothing
                gap: f64 = fabs(real_keys[i * LANES] - real_known[i * LANES] - shift)
                differs |= gap > _SAME_DISTANCE * min(real_keys[i * LANES], real_known[i * LANES])
        return not differs

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _has_same_counts(self, lane: i64, strip: strip_ptr, column: i64) -> cython.bint:
        if not strip.uneven >> column & 1:
            return self.digests[lane] <= _SAME_RATIO * _EPSILON
        known: u64_ptr = cython.cast(u64_ptr, strip.sigma) + column
        ratios: u64_ptr = cython.cast(u64_ptr, self.ratios + lane if self.digests[lane] else self.ones)
        step: i64 = LANES if self.digests[lane] else 0
        gaps: u64 = 0
        i: i64
        for i in range(self.width):
            gaps |= ratios[i * step] - known[i * LANES] + _SAME_RATIO
        return gaps < 2 * _SAME_RATIO

    @cython.cfunc
    @cython.nogil
    def _has_same_zeros(self, lane: i64, strip: strip_ptr, column: i64) -> cython.bint:
        """Like the distances, they may differ by a constant."""
        least: f64 = INFINITY
        most: f64 = -INFINITY
        i: i64
        for i in range(self.width):
            if self.reached[i] >> lane & 1:
                difference: f64 = self.flows.nodes[self.rows[i]].zeros[lane] - strip.zeros[i * LANES + column]
                least, most = min(least, difference), max(most, difference)
        return least == most

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _found_class(self, lane: i64, place: i32) -> cython.void:
        strip: strip_ptr = self._strip_of(place)
        column: i64 = place & (LANES - 1)
        width: i64 = self.width
        i: i64
        strip.weights[column] = self.flows.lane_weight[lane]
        if self.kind == SHORT:
            short_keys: i32_ptr = cython.cast(i32_ptr, self.keys) + lane
            short_known: i32_ptr = cython.cast(i32_ptr, strip + 1) + column
            for i in range(width):
                short_known[i * LANES] = short_keys[i * LANES]
        else:
            strip.nearest[column] = self.nearest[lane]
            keys: i64_ptr = cython.cast(i64_ptr, self.keys) + lane
            known: i64_ptr = cython.cast(i64_ptr, strip + 1) + column
            for i in range(width):
                known[i * LANES] = keys[i * LANES]
        if self.digests[lane]:
            if strip.sigma == cython.NULL:
                strip.sigma = push_rows(self.tape, width)
                for i in range(width):
                    row_scaled(strip.sigma + i * LANES, True, self.ones, 1)
            strip.uneven |= cython.cast(u64, 1) << column
            sigma, ratios = strip.sigma + column, self.ratios + lane
            for i in range(width):
                sigma[i * LANES] = ratios[i * LANES]
        if self.zero_rows != cython.NULL:
            for i in range(width):
                strip.zeros[i * LANES + column] = self.flows.nodes[self.rows[i]].zeros[lane]

    @cython.cfunc
    @cython.nogil
    def _grow_table(self, roll: roll_ptr) -> cython.void:
        slots: i32 = max(4 * roll.slots, 4 * LANES)
        size: i64 = slots * cython.sizeof(Slot)
        table: slot_ptr = cython.cast(slot_ptr, self.tape.cells + push(self.tape, size))
        memset(table, 0, size)
        i: i64
        for i in range(roll.slots):
            slot: u32 = roll.table[i].hash & (slots - 1)
            while table[slot].place:
                slot = (slot + 1) & (slots - 1)
            table[slot] = roll.table[i]
        roll.table, roll.slots = table, slots

    @cython.cfunc
    @cython.nogil
    def close_roll(self, part: i32) -> strip_ptr:
        """The first of a part's strips, or NULL. The next lane that comes to the part starts afresh."""
        roll: roll_ptr = self.rolls + part
        if not roll.count:
            return cython.NULL
        strip: strip_ptr = roll.first
        while strip.next != cython.NULL and strip.next.used:
            strip = strip.next
        strip.next, roll.count = cython.NULL, 0
        return roll.first

    @cython.cfunc
    @cython.nogil
    def start_at_boundary(self, part: i32, strip: strip_ptr) -> cython.void:
        """Make the rows of the boundary those of a strip's classes."""
        self._turn_to(part)
        size: i64 = row_bytes(self.kind)
        none: i64 = beyond(self.kind)
        i: i64
        lane: i64
        for i in range(self.width):
            row: u8_ptr = self.distances + self.rows[i] * size
            memcpy(row, cython.cast(u8_ptr, strip + 1) + i * size, size)
            if self.kind == SHORT:
                for lane in range(strip.used, LANES):
                    cython.cast(i32_ptr, row)[lane] = none
            else:
                for lane in range(strip.used, LANES):
                    cython.cast(i64_ptr, row)[lane] = none
            node: node_ptr = self.flows.nodes + self.rows[i]
            node.reached = row_within(self.kind, row, none - 1)
            node.sigma = self.ones if strip.sigma == cython.NULL else strip.sigma + i * LANES
            node.own, node.shared_delta, node.shared_delta_back, node.delta, node.has_row = 0, 0, 0, 0, False
            if self.zero_rows != cython.NULL:
                node.zeros = strip.zeros + i * LANES

    @cython.cfunc
    @cython.nogil
    def keep_dependencies(self, part: i32, strip: strip_ptr) -> cython.void:
        """Give a strip the dependencies that have come back to the boundary."""
        self._turn_to(part)
        i: i64
        for i in range(self.width):
            if self.flows.dependencies_at(self.rows[i], cython.cast(f64_ptr, strip + 1) + i * LANES):
                self.is_entrance[self.boundary_starts[part] + i] = True

    @cython.cfunc
    @cython.nogil
    def hand_back(self, part: i32, lanes: u64, places: i32_ptr) -> cython.void:
        """Add to each lane's flows at the boundary those of its class."""
        self._turn_to(part)
        dependencies = self.spare
        i: i64
        lane: i64
        for i in range(self.width):
            if self.is_entrance[self.boundary_starts[part] + i]:
                row: f64_ptr = cython.cast(f64_ptr, self._strip_of(0) + 1) + i * LANES
                for lane in range(LANES):
                    dependencies[lane] = row[places[lane]]
                self.flows.take_back(self.rows[i], dependencies, lanes)
