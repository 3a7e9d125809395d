# Which of the vector paths in setup.py this processor and its operating system can run.

cdef extern from * nogil:
    """
    #if defined(__x86_64__)
    static inline int cpu_has_avx2(void) {
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
    }
    static inline int cpu_has_avx512(void) {
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    }
    #else
    static inline int cpu_has_avx2(void) { return 0; }
    static inline int cpu_has_avx512(void) { return 0; }
    #endif
    """
    bint cpu_has_avx2()
    bint cpu_has_avx512()
