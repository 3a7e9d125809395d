/* The row operation of Floyd-Warshall, on vectors of VECTOR_BYTES. No value is ever a NaN. */
#include <stdint.h>

#define PIVOTS 8 /* applied in one pass over a row; rows are padded to a multiple of this */
#define LANES (VECTOR_BYTES / 8)
typedef double lanes __attribute__((vector_size(VECTOR_BYTES), aligned(8)));

#if defined(__x86_64__)
#include <immintrin.h>
#if VECTOR_BYTES == 64
#define lesser _mm512_min_pd
#elif VECTOR_BYTES == 32
#define lesser _mm256_min_pd
#else
#define lesser _mm_min_pd
#endif
#else
static inline lanes lesser(lanes a, lanes b) {
    __typeof__(a < b) pick = a < b;
    return (lanes)(((__typeof__(pick))a & pick) | ((__typeof__(pick))b & ~pick));
}
#endif

/* row[j] = min(row[j], pivot[vertex] + pivot[j]) over the PIVOTS rows in `pivots`, for at least j < count. */
static inline void relax_row(double *row, const double *pivots, int64_t stride, int64_t vertex, int64_t count) {
    double to_pivot[PIVOTS];
    for (int p = 0; p < PIVOTS; p++) to_pivot[p] = pivots[p * stride + vertex];
    for (int64_t j = 0; j < count; j += LANES) {
        lanes best = *(lanes *)(row + j);
        for (int p = 0; p < PIVOTS; p++) best = lesser(best, *(const lanes *)(pivots + p * stride + j) + to_pivot[p]);
        *(lanes *)(row + j) = best;
    }
}
