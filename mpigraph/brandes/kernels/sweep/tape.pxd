# The tape: one stack for all that a sweep has to remember. A place on it is counted in cells, and 0 is none.
#
# A strip without cuts pops a vertex's links as it leaves the vertex. A strip that is *recorded* pops
# nothing, and adds an `Entry` for each step, so that it can be accumulated once the parts below it are done.

from mpigraph.brandes.kernels.sweep.lanes cimport Link, Node, link_ptr
from mpigraph.core.kinds cimport f64_ptr, i32, i32_ptr, i64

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
