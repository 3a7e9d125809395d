"""Random streams keyed by (seed, key), so that a result does not depend on who drew it.

The generator is SplitMix64 (Steele, Lea and Flood). Checkpoints rely on these exact streams.
"""

import cython
from cython.cimports.mpigraph.core.kinds import OutLongs, i64, u64

_STEP = cython.declare(u64, 0x9E3779B97F4A7C15)


@cython.cfunc
@cython.nogil
def _mix(bits: u64) -> u64:
    bits = (bits ^ (bits >> 30)) * cython.cast(u64, 0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> 27)) * cython.cast(u64, 0x94D049BB133111EB)
    return bits ^ (bits >> 31)


@cython.cfunc
@cython.nogil
def mixed(seed: u64, key: u64) -> u64:
    """Random bits that depend on the two alone."""
    return _mix(_mix(seed + _STEP) + _mix(key))


@cython.final
@cython.cclass
class Stream:
    def __init__(self, seed: u64 = 0, key: u64 = 0) -> None:
        self.restart(seed, key)

    @cython.cfunc
    @cython.nogil
    def restart(self, seed: u64, key: u64) -> cython.void:
        self.state = mixed(seed, key)

    @cython.cfunc
    @cython.nogil
    def bits(self) -> u64:
        self.state += _STEP
        return _mix(self.state)

    @cython.cfunc
    @cython.nogil
    def below(self, bound: u64) -> u64:
        """Exactly uniform in [0, bound), for a positive bound."""
        low_half: u64 = 0xFFFFFFFF
        draw: u64
        if bound <= low_half:  # Lemire's multiplication, which almost never divides
            while True:
                draw = (self.bits() >> 32) * bound
                if (draw & low_half) >= bound or (draw & low_half) >= (low_half + 1) % bound:
                    return draw >> 32
        biased: u64 = (0 - bound) % bound
        while True:
            draw = self.bits()
            if draw >= biased:
                return draw % bound

    @cython.cfunc
    @cython.nogil
    def unit(self) -> cython.double:
        """Uniform in [0, 1)."""
        return cython.cast(i64, self.bits() >> 11) / 9007199254740992.0


def shuffle_front(items: OutLongs, count: i64, seed: u64) -> None:
    """Move a uniform sample of `count` items to the front."""
    stream: Stream = Stream(seed, 0)
    place: i64
    for place in range(count):
        pick: i64 = place + stream.below(items.shape[0] - place)
        items[place], items[pick] = items[pick], items[place]
