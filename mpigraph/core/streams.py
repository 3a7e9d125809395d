"""Random streams keyed by (seed, key), so that a result does not depend on who drew it.

The generator is SplitMix64 (Steele, Lea and Flood). Checkpoints rely on these exact streams.
"""

import cython
from cython.cimports.mpigraph.core.kinds import OutLongs, i64, u64, u64_ptr


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _mix(bits: u64) -> u64:
    bits = (bits ^ (bits >> 30)) * cython.cast(u64, 0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> 27)) * cython.cast(u64, 0x94D049BB133111EB)
    return bits ^ (bits >> 31)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def stream_start(seed: u64, key: u64) -> u64:
    state: u64 = seed
    return _mix(next_bits(cython.address(state)) + _mix(key))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def next_bits(state: u64_ptr) -> u64:
    state[0] += cython.cast(u64, 0x9E3779B97F4A7C15)
    return _mix(state[0])


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def next_below(state: u64_ptr, bound: u64) -> u64:
    """Exactly uniform in [0, bound), for a positive bound."""
    low_half: u64 = 0xFFFFFFFF
    draw: u64
    if bound <= low_half:  # Lemire's multiplication, which almost never divides
        while True:
            draw = (next_bits(state) >> 32) * bound
            if (draw & low_half) >= bound or (draw & low_half) >= (low_half + 1) % bound:
                return draw >> 32
    biased: u64 = (0 - bound) % bound
    while True:
        draw = next_bits(state)
        if draw >= biased:
            return draw % bound


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def next_unit(state: u64_ptr) -> cython.double:
    """Uniform in [0, 1)."""
    return cython.cast(i64, next_bits(state) >> 11) / 9007199254740992.0


def shuffle_front(items: OutLongs, count: i64, seed: u64) -> None:
    """Move a uniform sample of `count` items to the front."""
    state: u64 = stream_start(seed, 0)
    place: i64
    for place in range(count):
        pick: i64 = place + next_below(cython.address(state), items.shape[0] - place)
        items[place], items[pick] = items[pick], items[place]
