"""The order in which a chunk's strips are swept. A *strip* is up to 64 lanes: sources, or classes of them.

Without cuts, each batch of sources is one strip through the whole tree. With cuts, a batch falls only through
the parts that hold its sources, and adds its lanes to the classes of each part that it passes by. Those parts
are then swept for their classes in the same way, from the top down, and are accumulated from the bottom up.
"""

import cython
import numpy as np
from cython.cimports.mpigraph.brandes.kernels.sweep.classes import Classes
from cython.cimports.mpigraph.brandes.kernels.sweep.search import Search
from cython.cimports.mpigraph.brandes.kernels.sweep.tape import (
    CELL,
    CELLS_A_LINE,
    CELLS_A_ROW,
    Entry,
    Slot,
    Strip,
    strip_ptr,
    tape_ptr,
)
from cython.cimports.mpigraph.brandes.kernels.tally import Tally
from cython.cimports.mpigraph.core.kinds import OutLongs, i32, i32_ptr, i64, i64_ptr
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.hierarchy.lanes import LANES

from mpigraph.brandes.kernels.inputs import Scoring
from mpigraph.core.csr import Array
from mpigraph.engine.chunks import MOST_MERGED
from mpigraph.engine.memory import bytes_of_tape
from mpigraph.engine.plans import Plan

_SHARE_FOR_CLASSES = cython.declare(i64, 3)  # the sources leave one part in so many of the tape free


@cython.final
@cython.cclass
class SweepKernel(Workspace):
    """One worker's workspace."""

    search: Search
    tape: tape_ptr
    classes: Classes  # None without cuts
    parts: i32
    above: i32_ptr
    first_below: i32_ptr
    room: i64_ptr  # by part: the most cells that recording one strip in it can take
    counted_for: i64_ptr  # by part: the last batch whose room has it
    batches: i64
    most_merged: i64
    recordings: i32_ptr  # by batch of a group
    capacity: i64  # the cells that recordings may take

    def __init__(self, plan: Plan, scoring: Scoring, tally: Tally) -> None:
        self.capacity, self.most_merged = bytes_of_tape(plan) // CELL, MOST_MERGED
        self.search = Search(plan, scoring, tally, self.capacity)
        self.tape, self.classes = cython.address(self.search.tape), self.search.classes
        if cuts := plan.cuts:
            self.parts, self.recordings = cuts.parts, self.new_ints(MOST_MERGED // LANES)
            self.above, self.first_below = self.ints(cuts.above), self.ints(cuts.first_below)
            self.room, self.counted_for = self.longs(_room_to_record(plan)), self.new_longs(cuts.parts)

    def run(self, first: i64, last: i64) -> int:
        """Score sources first to last - 1. Returns where it had to give up, or `last`."""
        end: i64 = last
        with cython.nogil:
            if self.classes is None or not self._by_classes(first, last):
                end = self._batch_by_batch(first, last)
            if end < last:  # that batch has spoilt the sums
                self.search.flows.clear()
                self._batch_by_batch(first, end)
            if end > first:
                self.search.flows.hand_in()
        return int(end)

    def lanes_by_part(self, first: i64, last: i64) -> Array:
        """A trial that uses the kernel up: the lanes that these sources take in each part, or 0 if unknown.

        Of the parts that a strip passes by, it follows only the one with the most parts below it.
        """
        lanes: OutLongs = np.zeros(self.parts, np.int64)
        recording: i32 = 0
        start: i64
        part: i32
        for start in range(first, last, LANES):
            used: i64 = min(last - start, LANES)
            if self._has_room(self._room_for_batch(start, used)):
                self.search.from_sources(start, used, cython.address(recording))
            for part in range(self.parts):
                lanes[part] += used * (self.counted_for[part] == self.batches)
        followed: i32 = self._largest_with_classes(0, self.parts, lanes)
        while followed >= 0:
            strip: strip_ptr = self.classes.close_roll(followed)
            while strip != cython.NULL and self._has_room(self.room[followed]):
                self.search.from_classes(followed, strip, cython.address(recording))
                strip = strip.next
            followed = self._largest_with_classes(self.first_below[followed], followed, lanes)
        return np.asarray(lanes)

    @cython.cfunc
    def _largest_with_classes(self, first: i32, last: i32, lanes: OutLongs) -> i32:
        """Among these parts, or -1. It also adds their classes to `lanes`."""
        largest: i32 = -1
        part: i32
        for part in range(first, last):
            if self.classes.rolls[part].count and not lanes[part]:
                lanes[part] = self.classes.rolls[part].count
                if largest < 0 or part - self.first_below[part] > largest - self.first_below[largest]:
                    largest = part
        return largest

    @cython.cfunc
    @cython.nogil
    def _batch_by_batch(self, first: i64, last: i64) -> i64:
        """Returns the first batch with too many paths to count, or `last`."""
        self.search.overflows = False
        while first < last:
            self.search.from_sources(first, min(last - first, LANES), cython.NULL)
            if self.search.overflows:
                return first
            first += LANES
        return last

    @cython.cfunc
    @cython.nogil
    def _by_classes(self, first: i64, last: i64) -> cython.bint:
        """Returns False, with nothing scored, if some lane has too many paths to count."""
        self.search.overflows = False
        while first < last:
            first = self._sweep_group(first, last)
        if self.search.overflows:
            self.search.flows.clear()
        return not self.search.overflows

    @cython.cfunc
    @cython.nogil
    def _sweep_group(self, first: i64, last: i64) -> i64:
        """Sweep as many batches together as leave room for their classes. Returns where they end."""
        bottom: i32 = self.tape.top
        batches: i64 = (min(last - first, self.most_merged) + LANES - 1) // LANES
        recorded: i64 = 0
        batch: i64
        while recorded < batches and self._has_room(self.capacity // _SHARE_FOR_CLASSES):
            start: i64 = first + recorded * LANES
            used: i64 = min(last - start, LANES)
            if not self._has_room(self._room_for_batch(start, used)):
                break
            self.search.from_sources(start, used, self.recordings + recorded)
            recorded += 1
        self._sweep_parts(self.parts - 1, 0)
        for batch in range(recorded - 1, -1, -1):
            start = first + batch * LANES
            self.search.finish_sources(start, min(last - start, LANES), self.recordings[batch])
        self.tape.top = bottom
        if not recorded:  # not even one batch has room
            self.search.from_sources(first, min(last - first, LANES), cython.NULL)
        return min(first + max(recorded, 1) * LANES, last)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _has_room(self, cells: i64) -> cython.bint:
        return self.tape.top + cells <= self.capacity

    @cython.cfunc
    @cython.nogil
    def _room_for_batch(self, first: i64, used: i64) -> i64:
        room: i64 = 0
        lane: i64
        self.batches += 1
        for lane in range(used):
            part: i32 = self.search.part_of[self.search.sources[first + lane]]
            while part >= 0 and self.counted_for[part] != self.batches:
                self.counted_for[part] = self.batches
                room += self.room[part]
                part = self.above[part]
        return room

    @cython.cfunc
    @cython.nogil
    def _sweep_parts(self, part: i32, lowest: i32) -> cython.void:
        """The subtrees whose parts are those from `part` down to `lowest`."""
        while part >= lowest:
            self._sweep_part(part)
            part = self.first_below[part] - 1

    @cython.cfunc
    @cython.nogil
    def _sweep_part(self, part: i32) -> cython.void:
        """Give each class of a part its dependencies. That takes the parts below it too."""
        bottom: i32 = self.tape.top
        may_merge: cython.bint = self.first_below[part] < part and self.classes.rolls[part].count > LANES
        first: strip_ptr = self.classes.close_roll(part)
        strip: strip_ptr = first
        while strip != cython.NULL:
            if may_merge and self._has_room(self.room[part]):
                self.search.from_classes(part, strip, cython.address(strip.recording))
            else:
                self.search.from_classes(part, strip, cython.NULL)
            strip = strip.next
        self._sweep_parts(part - 1, self.first_below[part])
        strip = first
        while strip != cython.NULL and strip.recording:
            self.search.finish_classes(part, strip)
            strip = strip.next
        self.tape.top = bottom


def _room_to_record(plan: Plan) -> Array:
    assert plan.shortcuts and plan.cuts
    hierarchy, cuts, widths = plan.shortcuts.hierarchy, plan.cuts, plan.cuts.boundaries.degrees()
    an_entry = cython.sizeof(Entry) // CELL
    a_visit = an_entry + CELLS_A_ROW + CELLS_A_LINE + 1
    links = np.diff(hierarchy.rising) + np.diff(hierarchy.falling)
    to_visit = np.bincount(cuts.part_of, 2 * a_visit + links) + a_visit * widths  # each may rise and fall

    a_strip = cython.sizeof(Strip) // CELL + 3 * CELLS_A_ROW * (widths + 1)  # distances, counts and zeros
    a_table = 8 * (MOST_MERGED + LANES) * cython.sizeof(Slot) // CELL  # an eighth full, once it has grown
    to_pass_by = an_entry + 4 * LANES // CELL + a_table + 2 * a_strip
    room: Array = to_visit + np.bincount(cuts.above + 1, to_pass_by, cuts.parts + 1)[1:]
    return room.astype(np.int64)
