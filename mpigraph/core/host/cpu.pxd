cdef extern from "mpigraph/core/host/cpu.h" nogil:
    bint cpu_has_avx2()
    bint cpu_has_avx512()
