# How the classes of a part lie on the tape.

from mpigraph.core.kinds cimport f64, f64_ptr, i32, u32, u64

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
