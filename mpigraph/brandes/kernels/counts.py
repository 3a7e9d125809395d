"""Path counts of any size: a double with an exponent of its own. A chain of 1,030 diamonds needs one."""

import cython
from cython.cimports.libc.math import ldexp
from cython.cimports.mpigraph.brandes.kernels.counts import Count
from cython.cimports.mpigraph.core.kinds import i32


@cython.cfunc
@cython.nogil
def plus(total: Count, paths: cython.double, scale: i32) -> Count:
    """Add paths x 2^scale. `total.paths` stays below 2^400, so the product of two still fits a double."""
    if scale == total.scale:
        total.paths += paths
    elif scale < total.scale:
        total.paths += ldexp(paths, scale - total.scale)
    else:
        total.paths = ldexp(total.paths, total.scale - scale) + paths
        total.scale = scale
    while total.paths > 1e120:
        total.paths = ldexp(total.paths, -390)
        total.scale += 390
    return total
