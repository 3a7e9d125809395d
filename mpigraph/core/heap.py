"""The indexed min-heap: items 0 to capacity - 1, int64 keys, O(log n) an operation.

Doubles that are not negative order as their bit patterns, so they serve as keys too. A node has four
children, whose keys share a cache line; the least is picked without branches, and three keys of the largest
value follow the last entry so that no family is short.
"""

import cython
from cython.cimports.libc.stdint import INT64_MAX
from cython.cimports.mpigraph.core.kinds import Ints, Longs, i32, i32_ptr, i64, i64_ptr
from cython.cimports.mpigraph.core.workspace import Workspace


@cython.final
@cython.cclass
class Heap(Workspace):
    def __init__(self, capacity: i64) -> None:
        self.keys = self.new_longs(capacity + 7) + 3  # aligns each family
        self.items, self.slots = self.new_ints(capacity + 1), self.new_ints(capacity)
        self.size = 0
        self.keys[0] = self.keys[1] = self.keys[2] = INT64_MAX

    @cython.cfunc
    @cython.nogil
    def push(self, item: i32, key: i64) -> cython.void:
        """Insert an item, or lower its key. The new key of an item that is present must not be larger."""
        keys: i64_ptr = self.keys
        items: i32_ptr = self.items
        slots: i32_ptr = self.slots
        place: i64 = slots[item] - 1
        if place < 0:
            place = self.size
            self.size = place + 1
            keys[place + 3] = INT64_MAX
        while place > 0:
            above: i64 = (place - 1) >> 2
            if keys[above] <= key:
                break
            moved: i32 = items[above]
            keys[place] = keys[above]
            items[place] = moved
            slots[moved] = place + 1
            place = above
        keys[place] = key
        items[place] = item
        slots[item] = place + 1

    @cython.cfunc
    @cython.nogil
    def pop(self) -> i32:
        """Remove and return an item of least key. The heap must not be empty."""
        keys: i64_ptr = self.keys
        items: i32_ptr = self.items
        slots: i32_ptr = self.slots
        size: i64 = self.size - 1
        top: i32 = items[0]
        item: i32 = items[size]
        key: i64 = keys[size]
        keys[size] = INT64_MAX
        self.size = size
        slots[top] = 0
        if size == 0:
            return top
        place: i64 = 0
        child: i64 = 1
        while child < size:
            left_key: i64 = min(keys[child], keys[child + 1])
            right_key: i64 = min(keys[child + 2], keys[child + 3])
            left: i64 = keys[child + 1] < keys[child]
            right: i64 = 2 + (keys[child + 3] < keys[child + 2])
            least: i64 = min(left_key, right_key)
            if least >= key:
                break
            child += left ^ ((left ^ right) & -cython.cast(i64, right_key < left_key))
            moved: i32 = items[child]
            keys[place] = least
            items[place] = moved
            slots[moved] = place + 1
            place = child
            child = 4 * place + 1
        keys[place] = key
        items[place] = item
        slots[item] = place + 1
        return top

    @cython.cfunc
    @cython.nogil
    def clear(self) -> cython.void:
        place: i64
        for place in range(self.size):
            self.slots[self.items[place]] = 0
            self.keys[place] = INT64_MAX
        self.size = 0


def replay(capacity: i64, items: Ints, keys: Longs) -> list[int]:
    """Push each item with its key, or pop where the item is -1; what was popped. Lets tests see the heap."""
    heap: Heap = Heap(capacity)
    popped = []
    step: i64
    for step in range(items.shape[0]):
        if items[step] >= 0:
            heap.push(items[step], keys[step])
        elif heap.size:
            popped.append(heap.pop())
    return popped
