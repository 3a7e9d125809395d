# The tape: one stack for all that a sweep has to remember. A place on it is counted in cells, and 0 is none.
#
# A strip without cuts pops a vertex's links as it leaves the vertex. A strip that is *recorded* pops
# nothing, and adds an `Entry` for each step, so that it can be accumulated once the parts below it are done.

from mpigraph.brandes.kernels.sweep.lanes cimport Link, Node, link_ptr
from mpigraph.core.kinds cimport f64, f64_ptr, i32, i32_ptr, i64, u32, u64

cdef enum:
    CELL = 16  # bytes: one link
    CELLS_A_LINE = 4  # of the cache, on which a row must start
    CELLS_A_ROW = 32

ctypedef struct Tape:
    link_ptr cells
    i32 top

# A vertex that the walk has entered, or a part that it has passed by.
ctypedef struct Entry:
    Node node  # for a part: just the lanes that `reached` it. Their classes follow the entry.
    i32 row  # for a part: the complement of its number
    i32 next

ctypedef Tape* tape_ptr
ctypedef Entry* entry_ptr

cdef inline i32 push(tape_ptr tape, i64 size) noexcept nogil:
    cdef i32 place = tape.top
    tape.top += (size + CELL - 1) // CELL
    return place

cdef inline f64_ptr push_rows(tape_ptr tape, i64 count) noexcept nogil:
    cdef i32 place = (tape.top + CELLS_A_LINE - 1) & -CELLS_A_LINE
    tape.top = place + count * CELLS_A_ROW
    return <f64_ptr>(tape.cells + place)

cdef inline entry_ptr entry_at(tape_ptr tape, i32 place) noexcept nogil:
    return <entry_ptr>(tape.cells + place)

cdef inline i32_ptr classes_of(entry_ptr entry) noexcept nogil:
    return <i32_ptr>(entry + 1)

# Up to 64 classes of one part, on the tape. A class is known by the place of its weight, counted in doubles.
# The strip is followed by a row of distances for each vertex of the boundary. Once the part is done, the
# dependencies of a source of weight 1 take their place.
ctypedef struct Strip:
    f64 weights[64]
    f64 nearest[64]  # the least distance of each lane, among doubles
    f64_ptr sigma  # a row for each vertex of the boundary, or NULL if all counts are 1
    f64_ptr zeros  # likewise, if the graph has any
    Strip* next
    u64 uneven  # the lanes that have some count above 1
    i32 used
    i32 recording
    char to_the_next_line[24]

ctypedef Strip* strip_ptr

ctypedef struct Slot:
    u32 hash
    i32 place  # of a class, or 0

ctypedef Slot* slot_ptr

# The classes that a part has so far.
ctypedef struct Roll:
    strip_ptr first
    strip_ptr last
    slot_ptr table
    i32 slots
    i32 count

ctypedef Roll* roll_ptr
