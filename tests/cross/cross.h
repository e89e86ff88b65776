/* Digests of results, to compare between kernels, compilers and systems. */
#ifndef FP_CROSS_H
#define FP_CROSS_H

#include "simd/vec.h"

/* All NaNs count alike, since processors differ in their signs. */
static inline uint64_t mixed(uint64_t digest, double number) {
    uint64_t word = 1;
    if (number == number)
        memcpy(&word, &number, sizeof word);
    word = (word ^ word >> 32 ^ digest * 0x9e3779b97f4a7c15) * 0xbf58476d1ce4e5b9;
    return word ^ word >> 29;
}

typedef uint64_t operations(const double *numbers, size_t count);
operations operate_portable, operate_simd, operate_avx512;

#endif
